// Package alpha measures the individual alpha frequency in rest EEG.
package alpha

import (
	"errors"
	"fmt"
	"math"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/eegpipe/eegpipe/internal/robust"
	"github.com/eegpipe/eegpipe/internal/welch"
)

// The band that rest data is filtered to, in Hz, and the length of its pieces, in seconds.
const (
	FilterLow, FilterHigh = 2, 28
	PieceSeconds          = 4
)

const (
	low, high  = 7, 13 // Hz
	halfWidth  = 0.5   // Hz, of the smoothing
	minSeconds = 12
)

// Measure returns the frequency of the alpha peak, to 0.01 Hz, in pieces of
// channels × samples. It says why when there is no clear one.
func Measure(pieces []*mat.Dense, rate float64) (float64, error) {
	seconds := lo.SumBy(pieces, func(p *mat.Dense) float64 { return float64(p.RawMatrix().Cols) / rate })
	if seconds < minSeconds {
		return 0, fmt.Errorf("%.0f s of rest are too few; it takes %d s", seconds, minSeconds)
	}
	frequencies, excess := overBackground(pieces, rate)
	if excess == nil {
		return 0, errors.New("the rest data is flat")
	}
	near := func(hz float64) []int {
		return lo.Filter(lo.Range(len(frequencies)), func(i, _ int) bool { return math.Abs(frequencies[i]-hz) <= halfWidth*1.05 })
	}
	height := func(i int) float64 { return lo.MeanBy(near(frequencies[i]), func(j int) float64 { return excess[j] }) }
	// The search goes beyond the band, so that the flank of a peak outside it is not taken for one.
	candidates := lo.Filter(lo.Range(len(frequencies)), func(i, _ int) bool { return frequencies[i] >= low-1 && frequencies[i] <= high+1 })
	peak := lo.MaxBy(candidates, func(i, j int) bool { return height(i) > height(j) })

	// Less data makes chance peaks higher.
	if needed := max(2, 1+8/math.Sqrt(seconds)); height(peak) < needed {
		return 0, fmt.Errorf("there is no clear peak at %d–%d Hz: the highest is %.1f times the background, and it takes %.1f", low, high, height(peak), needed)
	}
	hz := frequencies[peak]
	for range 3 {
		bins := near(hz)
		weight := func(i int) float64 { return excess[i] * excess[i] }
		hz = lo.SumBy(bins, func(i int) float64 { return weight(i) * frequencies[i] }) / lo.SumBy(bins, weight)
	}
	if hz = math.Round(100*hz) / 100; !(hz >= low && hz <= high) {
		return 0, fmt.Errorf("the peak, at %g Hz, is outside %d–%d Hz", hz, low, high)
	}
	return hz, nil
}

// overBackground divides each channel's spectrum by a power law fitted on both
// sides of the alpha band, and returns the median over the channels.
func overBackground(pieces []*mat.Dense, rate float64) (frequencies, excess []float64) {
	var channels [][]float64
	for c := range pieces[0].RawMatrix().Rows {
		var power, x, y []float64
		frequencies, power = welch.Spectrum(lo.Map(pieces, func(p *mat.Dense, _ int) []float64 { return p.RawRowView(c) }), rate)
		for i, hz := range frequencies {
			if hz >= 3 && hz <= low-1 || hz >= high+1 && hz <= 25 {
				x, y = append(x, math.Log(hz)), append(y, math.Log(power[i]))
			}
		}
		intercept, slope := stat.LinearRegression(x, y, nil, false)
		for i, hz := range frequencies {
			power[i] /= math.Exp(intercept + slope*math.Log(max(hz, 1)))
		}
		if len(x) > 2 && !floats.HasNaN(power) {
			channels = append(channels, power)
		}
	}
	if channels == nil {
		return nil, nil
	}
	return frequencies, lo.Times(len(frequencies), func(i int) float64 {
		return robust.Median(lo.Map(channels, func(power []float64, _ int) float64 { return power[i] }))
	})
}
