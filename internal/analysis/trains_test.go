package analysis_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/eegpipe/eegpipe/internal/result"
	"github.com/eegpipe/eegpipe/io/edf"
)

func TestBadTrainsAreDropped(t *testing.T) {
	r := simulated(1, tenTwenty, 16)
	train := func(x []float64, n int) []float64 { return r.during(x, r.events[n].Onset, trainSeconds) }
	clear(train(r.channel("Cz"), 1))
	for _, x := range r.samples {
		floats.Scale(4, train(x, 5))
		clear(train(x, 9))
		floats.Scale(0.01, r.during(x, r.events[11].Onset-1, trainSeconds+2))
	}
	copy(train(r.channel("O1"), 3)[100:], slices.Repeat([]float64{80}, 20))
	r.events = append(r.events, edf.Annotation{Onset: r.events[7].Onset + 1, Duration: 1, Text: "BAD_cough"})

	got := r.run(t, plainFFT)
	reasons := lo.Map(got.DroppedTrains, func(d result.DroppedTrain, _ int) string {
		if measured := d.Reason != "pause" && d.Reason != "marked bad"; d.Detail == "" || measured && d.Figure == nil {
			t.Errorf("%+v lacks its figure", d)
		}
		return fmt.Sprint((d.OnsetS-firstTrain)/trainPeriod, " ", d.Reason)
	})
	want := []string{"1 flat", "3 clipped", "5 high energy", "7 marked bad", "9 pause", "11 flat"}
	if !lo.ElementsMatch(reasons, want) || got.Shape[2] != 10 || len(got.Trains) != 10 || len(got.RemovedChannels) > 0 {
		t.Errorf("dropped %q, want %q; the shape is %v, without %v", reasons, want, got.Shape, removed(got))
	}
	if len(got.EarlierEstimates) != 1 || got.EarlierEstimates[0].Shape[2] != 14 {
		t.Errorf("the earlier estimates are %+v", got.EarlierEstimates)
	}
	if kept := r.run(t, plainFFT, noCleaning); kept.Shape[2] != 15 {
		t.Errorf("without cleaning, only the pause should go, but the shape is %v", kept.Shape)
	}
}

func TestFlatChannelThatIsKeptCostsNoTrain(t *testing.T) {
	r := simulated(1, tenTwenty, 8)
	clear(r.channel("Cz"))
	if got := r.run(t, plainFFT, "cleaning: {channels: false}"); !slices.Equal(got.Shape, []int{19, 281, 8}) {
		t.Errorf("the shape is %v", got.Shape)
	}
}

func TestBadChannelStaysOutOfTheAverageReference(t *testing.T) {
	r := simulated(1, tenTwenty, 8)
	want := r.run(t, plainFFT, "channels: {reference: average, exclude: [Cz]}")
	floats.Add(r.channel("Cz"), r.white(500))
	if got := r.run(t, plainFFT, "channels: {reference: average}"); !floats.EqualApprox(got.Order.GlobalEigenvalues, want.Order.GlobalEigenvalues, 1e-9) {
		t.Errorf("the global eigenvalues are %v, want %v", got.Order.GlobalEigenvalues, want.Order.GlobalEigenvalues)
	}
	if got := r.run(t, plainFFT, "channels: {reference: Cz}"); !warns(got, "the reference channel Cz is noisy") {
		t.Errorf("the warnings are %q", got.Warnings)
	}
}
