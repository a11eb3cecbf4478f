package kernel

import "math/cmplx"

// Dotc returns Σ conj(x[i])·y[i] over the length of x.
func Dotc(x, y []complex128) complex128 {
	y = y[:len(x)]
	sum, done := dotcHead(x, y)
	for i := done; i < len(x); i++ {
		sum += cmplx.Conj(x[i]) * y[i]
	}
	return sum
}

// Axpy adds alpha·x to the start of y.
func Axpy(alpha complex128, x, y []complex128) {
	y = y[:len(x)]
	for i := axpyHead(alpha, x, y); i < len(x); i++ {
		y[i] += alpha * x[i]
	}
}
