package modelorder_test

import (
	"fmt"
	"log"

	"github.com/eegpipe/eegpipe/modelorder"
)

func ExampleEstimate() {
	// Each mode's eigenvalues, as tensor.HOSVD gives them: two stand above the noise.
	eigenvalues := [][]float64{
		{60, 30, 2.2, 1.9, 1.7, 1.4, 1.2, 1.1},
		{55, 35, 2.1, 1.8, 1.6, 1.5, 1.3, 1.2},
		{70, 20, 2.0, 1.9, 1.6, 1.5, 1.4, 1.1},
	}
	order, err := modelorder.Estimate(eigenvalues, modelorder.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(order.Choose(modelorder.LaRGE, modelorder.LaRGEPF))
	// Output: 2 large
}
