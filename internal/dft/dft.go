// Package dft takes the Fourier sums of real signals at chosen frequencies.
//
// The analyses want a few hundred frequencies, far under the sampling rate and
// on no FFT grid, so the sums are done as two matrix products. Over a short
// block, all slow sinusoids lie in a small subspace: the first product reduces
// each block of samples to its coordinates there, and the second takes those to
// the frequencies. The result is the plain sum to about 1e-10, for any signal,
// and a prime length costs no more than any other.
package dft

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/eegpipe/eegpipe/internal/cmat"
	"github.com/eegpipe/eegpipe/internal/kernel"
)

const (
	blockSamples = 256
	groupBlocks  = 8 // blocks that share one matrix in the second product
	tolerance    = 1e-11
)

// Plan holds what transforms of one length share. It is safe for concurrent use.
type Plan struct {
	samples int
	basis   kernel.View[float64] // block samples × coordinates
	group   *cmat.Matrix         // a group's coordinates × frequencies
	delays  *cmat.Matrix         // groups × frequencies: the phase at each group's start
}

// New plans X[f] = Σ_t x[t]·exp(−2πi·frequencies[f]·t/rate), t from 0 to samples−1.
func New(samples int, rate float64, frequencies []float64) *Plan {
	wave := func(t, f int) complex128 { return cmplx.Rect(1, -2*math.Pi*frequencies[f]*float64(t)/rate) }
	p := &Plan{samples: samples, basis: slowBasis(2 * math.Pi * floats.Norm(frequencies, math.Inf(1)) / rate)}
	count, coordinates := len(frequencies), p.basis.Cols

	block, waves := cmat.New(coordinates, count), cmat.Generate(blockSamples, count, wave)
	kernel.Dgemm(kernel.Floats(block.Data), 2*count, p.basis.T(), parts(waves, blockSamples))
	p.group = cmat.KhatriRao(cmat.Generate(groupBlocks, count, func(b, f int) complex128 { return wave(b*blockSamples, f) }), block)

	const span = groupBlocks * blockSamples
	p.delays = cmat.Generate((samples+span-1)/span, count, func(g, f int) complex128 { return wave(g*span, f) })
	return p
}

// parts views the first rows of a complex matrix as a real one, twice as wide.
func parts(m *cmat.Matrix, rows int) kernel.View[float64] {
	return kernel.RowMajor(kernel.Floats(m.Data), rows, 2*m.Cols, 2*m.Cols)
}

// Transform returns the sums of each row of x, which has the planned number of columns.
func (p *Plan) Transform(x *mat.Dense) *cmat.Matrix {
	raw, width := x.RawMatrix(), p.basis.Cols
	out, partial := cmat.New(raw.Rows, p.group.Cols), cmat.New(raw.Rows, p.group.Cols)
	reduced := make([]float64, raw.Rows*p.group.Rows)
	for g := range p.delays.Rows {
		clear(reduced)
		used := 0
		for t := g * groupBlocks * blockSamples; t < p.samples && used < p.group.Rows; t += blockSamples {
			basis := p.basis
			basis.Rows = min(blockSamples, p.samples-t)
			kernel.Dgemm(reduced[used:], p.group.Rows, kernel.RowMajor(raw.Data[t:], raw.Rows, basis.Rows, raw.Stride), basis)
			used += width
		}
		clear(partial.Data)
		kernel.Dgemm(kernel.Floats(partial.Data), 2*partial.Cols, kernel.RowMajor(reduced, raw.Rows, used, p.group.Rows), parts(p.group, used))
		for i := range out.Rows {
			sums, terms := out.Row(i), partial.Row(i)
			for f, delay := range p.delays.Row(g) {
				sums[f] += delay * terms[f]
			}
		}
	}
	return out
}

// slowBasis returns orthonormal columns that span, over one block, every
// sinusoid of up to omega radians a sample. It runs pivoted Gram–Schmidt on
// sinusoids at enough Chebyshev nodes to interpolate all the others.
func slowBasis(omega float64) kernel.View[float64] {
	omega = min(omega, math.Pi)
	nodes := int(omega*blockSamples/3) + 20
	var waves [][]float64
	for j := range nodes {
		w := omega * math.Cos(math.Pi*(float64(j)+0.5)/float64(2*nodes))
		sin, cos := make([]float64, blockSamples), make([]float64, blockSamples)
		for t := range sin {
			sin[t], cos[t] = math.Sincos(w * float64(t))
		}
		waves = append(waves, sin, cos)
	}
	var basis []float64
	energies := make([]float64, len(waves))
	for len(basis) < blockSamples*blockSamples {
		for j, wave := range waves {
			energies[j] = floats.Dot(wave, wave)
		}
		pivot := floats.MaxIdx(energies)
		if energies[pivot] < tolerance*tolerance {
			break
		}
		next := append([]float64(nil), waves[pivot]...)
		for at := 0; at < len(basis); at += blockSamples {
			earlier := basis[at:][:blockSamples]
			floats.AddScaled(next, -floats.Dot(earlier, next), earlier)
		}
		floats.Scale(1/floats.Norm(next, 2), next)
		for _, wave := range waves {
			floats.AddScaled(wave, -floats.Dot(next, wave), next)
		}
		basis = append(basis, next...)
	}
	rowMajor := mat.DenseCopyOf(mat.NewDense(len(basis)/blockSamples, blockSamples, basis).T()).RawMatrix()
	return kernel.RowMajor(rowMajor.Data, rowMajor.Rows, rowMajor.Cols, rowMajor.Stride)
}
