package analysis_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/eegpipe/eegpipe/internal/result"
)

// peaksAt returns the first component of the chosen model within 0.3 Hz of one of the frequencies, or −1.
func peaksAt(r *result.Result, frequencies ...float64) int {
	_, i, _ := lo.FindIndexOf(r.Models[0].Components, func(c result.Component) bool {
		return lo.SomeBy(frequencies, func(hz float64) bool { return math.Abs(*c.PeakHz-hz) <= 0.3 })
	})
	return i
}

func congruence(signature []complex128, pattern []float64) float64 {
	return cmplx.Abs(cmplxs.Dot(signature, cmplxs.Complex(make([]complex128, len(pattern)), pattern, make([]float64, len(pattern))))) / floats.Norm(pattern, 2)
}

func TestWhiteningRecoversWeakSourcesWithTheirScalpPatterns(t *testing.T) {
	heavy(t)
	for _, tensor := range []string{"fft", "morlet, step: 0.05"} {
		found := map[bool]int{}
		for seed := range seeds() {
			r, hz := simulated(uint64(seed), tenTwenty, 12), float64(5+4*(seed%3))
			pattern := r.pattern("Oz", 0.6)
			r.add(pattern, r.tone(hz, 7))
			for _, whiten := range []bool{false, true} {
				got := r.run(t, fmt.Sprintf("analyses: {a: {tensor: %s, whiten: %t}}", tensor, whiten))
				if i := peaksAt(got, hz); i >= 0 && congruence(got.Models[0].Signatures.Factors[0].Col(i), pattern) > 0.95 {
					found[whiten]++
				}
			}
		}
		t.Logf("%s: %d of %d plain, %d whitened", tensor, found[false], seeds(), found[true])
		if 10*found[true] < 9*seeds() {
			t.Errorf("%s: want 9 in 10 or more whitened", tensor)
		}
	}
}

// Only the pattern is the planted one: the whitened signature is a sharpened copy of it.
func TestExportedChannelSignatureIsTheScalpPattern(t *testing.T) {
	r := simulated(1, tenTwenty, 12)
	pattern := r.pattern("Oz", 0.9)
	r.add(pattern, r.tone(10, 20))
	r.add(r.pattern("P3", 0.5), r.coloured(60))
	s := r.run(t, whitenedFFT, "rank: {fixed: 1}").Models[0].Signatures
	if scalp, whitened := congruence(s.Factors[0].Col(0), pattern), congruence(s.Whitened.Col(0), pattern); scalp < 0.99 || whitened > 0.95 {
		t.Errorf("the congruence with the planted pattern is %.3f on the scalp and %.3f whitened", scalp, whitened)
	}
}
