package modelorder

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// informationCriteria returns the orders that minimise Wax and Kailath's AIC
// and MDL, given the natural logarithms of the eigenvalues.
func informationCriteria(logs []float64, snapshots float64) (aic, mdl int) {
	count := len(logs)
	aics, mdls := make([]float64, count), make([]float64, count)
	for order := range count {
		noise := logs[order:]
		size := float64(len(noise))
		logGeometricOverArithmetic := stat.Mean(noise, nil) - (floats.LogSumExp(noise) - math.Log(size))
		misfit := -snapshots * size * logGeometricOverArithmetic
		parameters := float64(order * (2*count - order))
		aics[order] = 2*misfit + 2*parameters
		mdls[order] = misfit + parameters*math.Log(snapshots)/2
	}
	return floats.MinIdx(aics), floats.MinIdx(mdls)
}
