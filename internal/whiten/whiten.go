// Package whiten flattens the background of a channel × frequency × train
// tensor, since LaRGE and CP assume white noise. Nothing here is told the
// stimulation frequency: a response that is found was found blind.
package whiten

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"

	"github.com/eegpipe/eegpipe/internal/cmat"
	"github.com/eegpipe/eegpipe/internal/robust"
	"github.com/eegpipe/eegpipe/tensor"
)

const (
	backgroundHalfWidth = 1   // Hz
	shrinkage           = 0.3 // share of the mean eigenvalue added to each
)

// Weights is a whitening, learnt from one tensor, that can be applied to any
// spectra of the same channels and trains.
type Weights struct {
	frequency        interp.PiecewiseLinear
	train            []float64
	spatial, inverse *cmat.Matrix
}

// Learn finds the weights for x, whose frequencies ascend. It returns tensor.ErrZero if x is all zero.
func Learn(x *tensor.Dense, frequencies []float64) (*Weights, error) {
	if cmat.Energy(x.Data()) == 0 {
		return nil, tensor.ErrZero
	}
	flat := slices.Repeat([]float64{1}, len(frequencies))
	_, byTrain := meanPower(x)
	w := &Weights{train: inverseRoots(byTrain)}

	byFrequency, _ := meanPower(scaled(x, flat, w.train))
	gains := inverseRoots(robust.RunningMedian(frequencies, byFrequency, backgroundHalfWidth))
	if err := w.frequency.Fit(frequencies, gains); err != nil {
		return nil, err
	}
	x = scaled(x, gains, w.train)

	w.spatial, w.inverse = spatialWeights(x)
	_, byTrain = meanPower(x.Compress([]*cmat.Matrix{w.spatial}))
	floats.Mul(w.train, inverseRoots(byTrain))
	return w, nil
}

// spatialWeights returns (G + shrinkage·mean eigenvalue·I)^(−1/2) and its
// inverse, G being the real part of the channel Gram matrix.
func spatialWeights(x *tensor.Dense) (forward, inverse *cmat.Matrix) {
	channels := x.Shape()[0]
	g := cmat.Gram(cmat.V(&cmat.Matrix{Rows: channels, Cols: len(x.Data()) / channels, Data: x.Data()}))
	for i, z := range g.Data {
		g.Data[i] = complex(real(z), 0)
	}
	eigen := cmat.NewEigen(g)
	vectors, ridge := eigen.Vectors(channels), shrinkage*stat.Mean(eigen.Values, nil)
	power := func(exponent float64) *cmat.Matrix {
		weighted := cmat.Generate(channels, channels, func(i, j int) complex128 {
			return vectors.At(i, j) * complex(math.Pow(eigen.Values[j]+ridge, exponent), 0)
		})
		return cmat.Mul(cmat.V(weighted), cmat.V(vectors).H())
	}
	return power(-0.5), power(0.5)
}

// Apply returns the whitened spectra. The frequency weight is interpolated
// linearly, and held beyond the band that it was learnt on.
func (w *Weights) Apply(spectra *tensor.Dense, frequencies []float64) *tensor.Dense {
	gains := make([]float64, len(frequencies))
	for f, hz := range frequencies {
		gains[f] = w.frequency.Predict(hz)
	}
	return scaled(spectra, gains, w.train).Compress([]*cmat.Matrix{w.spatial})
}

// Patterns maps whitened channel signatures back to scalp patterns of unit norm.
func (w *Weights) Patterns(signatures *cmat.Matrix) *cmat.Matrix {
	patterns, _ := cmat.Unit(cmat.Mul(cmat.V(w.inverse), cmat.V(signatures)))
	return patterns
}

// meanPower averages |x|² over all modes but frequency, and over all but train.
func meanPower(x *tensor.Dense) (byFrequency, byTrain []float64) {
	shape := x.Shape()
	byFrequency, byTrain = make([]float64, shape[1]), make([]float64, shape[2])
	for row := range shape[0] * shape[1] {
		for n, z := range x.Data()[row*shape[2]:][:shape[2]] {
			byFrequency[row%shape[1]] += cmat.Abs2(z)
			byTrain[n] += cmat.Abs2(z)
		}
	}
	floats.Scale(1/float64(shape[0]*shape[2]), byFrequency)
	floats.Scale(1/float64(shape[0]*shape[1]), byTrain)
	return byFrequency, byTrain
}

// inverseRoots gives no weight where there is no power.
func inverseRoots(powers []float64) []float64 {
	weights := make([]float64, len(powers))
	for i, power := range powers {
		if power > 0 {
			weights[i] = 1 / math.Sqrt(power)
		}
	}
	return weights
}

func scaled(x *tensor.Dense, byFrequency, byTrain []float64) *tensor.Dense {
	y := slices.Clone(x.Data())
	for row := range len(y) / len(byTrain) {
		gain, values := byFrequency[row%len(byFrequency)], y[row*len(byTrain):]
		for n, weight := range byTrain {
			values[n] *= complex(gain*weight, 0)
		}
	}
	return tensor.NewDense(x.Shape(), y)
}
