package clean

import (
	"cmp"
	"math"
	"slices"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/eegpipe/eegpipe/internal/kernel"
	"github.com/eegpipe/eegpipe/internal/robust"
	"github.com/eegpipe/eegpipe/internal/trains"
)

// profile describes the channels over windows of about a second.
type profile struct {
	windows     int
	amplitude   []float64  // the median over the windows of each channel's RMS
	correlation *mat.Dense // the mean over the windows, with 0 on the diagonal
}

// cut returns the edges of a train's windows.
func cut(t trains.Summary, rate float64) []int {
	samples := t.Decimated.RawMatrix().Cols
	count := min(samples, max(1, int(float64(samples)/rate)))
	return lo.Times(count+1, func(i int) int { return i * samples / count })
}

func energy(x []float64) float64 { return floats.Dot(x, x) }

func newProfile(summaries []trains.Summary, channels int, rate float64) profile {
	p := profile{correlation: mat.NewDense(channels, channels, nil)}
	rms := make([][]float64, channels)
	samples := summaries[0].Decimated.RawMatrix().Cols
	unit, sums := make([]float64, channels*samples), p.correlation.RawMatrix().Data
	for _, t := range summaries {
		edges := cut(t, rate)
		p.windows += len(edges) - 1
		for c := range channels {
			for i, from := range edges[:len(edges)-1] {
				window := t.Decimated.RawRowView(c)[from:edges[i+1]]
				norm := math.Sqrt(energy(window))
				rms[c] = append(rms[c], norm/math.Sqrt(float64(len(window))))
				floats.ScaleTo(unit[c*samples+from:][:len(window)], lo.Ternary(norm > 0, 1/norm, 0), window)
			}
		}
		view := kernel.RowMajor(unit, channels, samples, samples)
		kernel.Dgemm(sums, channels, view, view.T())
	}
	floats.Scale(1/float64(p.windows), sums)
	for c := range channels {
		p.correlation.Set(c, c, 0)
		p.amplitude = append(p.amplitude, robust.Median(rms[c]))
	}
	return p
}

func (p profile) bestCorrelation(c int) float64 {
	return min(1, floats.Norm(p.correlation.RawRowView(c), math.Inf(1)))
}

// unexplained returns the part of a channel's amplitude that the most similar channel does not account for.
func (p profile) unexplained(c int) float64 {
	r := p.bestCorrelation(c)
	return p.amplitude[c] * math.Sqrt(1-r*r)
}

// neighbours returns the channels most like c, among some. They need no positions.
func (p profile) neighbours(c int, among []int, count int) []int {
	others := lo.Without(among, c)
	likeness := func(d int) float64 { return -math.Abs(p.correlation.At(c, d)) }
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(likeness(a), likeness(b)) })
	return others[:min(count, len(others))]
}

// pops counts the windows, and the trains, in which a channel leaps to over six
// times its amplitude while no other channel moves nearly as far.
func (in *Inspection) pops(c int, alive []int) (windows, spoiltTrains int) {
	for _, t := range in.trains {
		size := func(channel, at int) float64 { return math.Abs(t.Decimated.At(channel, at)) / in.amplitude[channel] }
		edges, before := cut(t, in.rate), windows
		for i, from := range edges[:len(edges)-1] {
			peak := from + blas64.Iamax(blas64.Vector{N: edges[i+1] - from, Inc: 1, Data: t.Decimated.RawRowView(c)[from:]})
			if own := size(c, peak); own > 6 && !lo.SomeBy(alive, func(d int) bool { return d != c && size(d, peak) > own/2 }) {
				windows++
			}
		}
		if windows > before {
			spoiltTrains++
		}
	}
	return windows, spoiltTrains
}
