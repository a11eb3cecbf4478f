package modelorder

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// minSigma is the paper's ε: a fit this close says nothing about the noise.
const minSigma = 1.2e-3

// pesdr fits lines to ever longer tails of the profile, and sets each tail's
// first relative residual against the spread of the previous fit's residuals.
func pesdr(profile []float64) (plain, penalised []float64) {
	count := len(profile)
	plain, penalised = make([]float64, count), make([]float64, count)
	index, residuals := make([]float64, count), make([]float64, count)
	for i := range index {
		index[i] = float64(i + 1)
	}
	sigma := 0.0
	for i := count - 2; i >= 0; i-- {
		intercept, slope := stat.LinearRegression(index[i:], profile[i:], nil, false)
		for j := i; j < count; j++ {
			residuals[j] = profile[j] - (intercept + slope*index[j])
		}
		if line := intercept + slope*index[i]; sigma > minSigma && line != 0 {
			plain[i] = residuals[i] / math.Abs(line) / sigma
			penalised[i] = plain[i] / math.Log10(index[i]+1)
		}
		sigma = stat.StdDev(residuals[i:], nil)
	}
	return plain, penalised
}

// At returns the LaRGE and LaRGE-PF estimates that the curves give at a positive threshold.
func (o Order) At(threshold float64) (large, largePF int) {
	last := func(ratios []float64) int {
		i := len(ratios)
		for i > 0 && ratios[i-1] < threshold {
			i--
		}
		return i
	}
	return last(o.PESDR), last(o.PESDRPF)
}

// Ceiling returns the highest order that LaRGE and LaRGE-PF can find on this
// tensor: the regression needs three noise eigenvalues to start from.
func (o Order) Ceiling() int { return max(0, len(o.GlobalEigenvalues)-3) }
