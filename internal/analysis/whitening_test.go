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

// These recordings had no part in the choice of line weighting.
func TestLineWeightingHoldsInOtherBackground(t *testing.T) {
	if !*full {
		t.Skip("a few cases show nothing; give -full")
	}
	occipital, found, cases := []string{"Oz", "O1", "O2", "PO3", "POz", "PO4", "PO7", "PO8"}, map[bool]int{}, 0
	for seed := range 2 * seeds() {
		r := public(t, uint64(seed), "eegmmidb/S001R03.edf", [][]string{occipital, tenTwenty}[seed%2])
		hz := 7 + 23*r.rng.Float64()
		r.add(r.pattern("Oz", 0.6), r.tone(hz, (60+90*r.rng.Float64())/hz))
		for _, lines := range []bool{false, true} {
			event := fmt.Sprintf("conditions: [{event: %s, name: a}]", []string{"T0", "T1, name: a}, {event: T2"}[seed/2%2])
			if peaksAt(r.run(t, event, "trains: {duration: 4}", whitenedFFT, fmt.Sprintf("decomposition: {lines: %t}", lines)), hz) >= 0 {
				found[lines]++
			}
		}
		cases++
	}
	if t.Logf("%d of %d without line weighting, %d with it", found[false], cases, found[true]); found[true] <= found[false] {
		t.Error("line weighting finds no more")
	}
}
