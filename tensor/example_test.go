package tensor_test

import (
	"fmt"
	"log"

	"github.com/eegpipe/eegpipe/tensor"
)

func ExampleNewHOSVD() {
	// Two terms, of weights 4 and 3, on the diagonal of a 2×2×2 tensor.
	h, err := tensor.NewHOSVD(tensor.NewDense([]int{2, 2, 2}, []complex128{4i, 0, 0, 0, 0, 0, 0, 3}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("norm %.0f, eigenvalues %.0f\n", h.Norm(), h.Eigenvalues())
	// Output: norm 5, eigenvalues [[16 9] [16 9] [16 9]]
}
