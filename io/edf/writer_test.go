package edf

import (
	"errors"
	"flag"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func drawSignal(t *rapid.T, width int) Signal {
	lowest, highest := digitalLimits(width)
	s := Signal{
		Label:            rapid.StringMatching(`([A-Za-z0-9é][A-Za-z0-9 -]{0,12}[a-z0-9])?`).Draw(t, "label"),
		Unit:             rapid.SampledFrom([]string{"", "uV", "µV", "mV"}).Draw(t, "unit"),
		DigitalMin:       rapid.IntRange(lowest, highest-1).Draw(t, "digital minimum"),
		SamplesPerRecord: rapid.IntRange(1, 40).Draw(t, "samples"),
	}
	s.DigitalMax = rapid.IntRange(s.DigitalMin+1, highest).Draw(t, "digital maximum")
	s.PhysicalMin = rapid.Float64Range(-1e5, 1e5).Draw(t, "physical minimum")
	s.PhysicalMax = s.PhysicalMin + rapid.Float64Range(1, 1e5).Draw(t, "span")*rapid.SampledFrom([]float64{1, -1}).Draw(t, "sign")
	return s
}

// drawRecording returns a layout, the onsets of its records, and its segments.
func drawRecording(t *rapid.T) (l Layout, onsets []float64, segments []Segment) {
	kind := rapid.IntRange(0, 2).Draw(t, "kind")
	l = Layout{BDF: rapid.Bool().Draw(t, "BDF"), Discontinuous: kind == 1, Plain: kind == 2}
	l.RecordDuration = rapid.SampledFrom([]float64{1, 0.1, 0.7, 9.59375, 30}).Draw(t, "duration")
	for range rapid.IntRange(1, 4).Draw(t, "signals") {
		l.Signals = append(l.Signals, drawSignal(t, l.width()))
	}
	onset := rapid.Float64Range(-10, 1e4).Draw(t, "origin")
	segments = []Segment{{}}
	for record := range rapid.IntRange(1, 6).Draw(t, "records") {
		if l.Discontinuous && record > 0 && rapid.Bool().Draw(t, "pause") {
			onset += l.RecordDuration * rapid.Float64Range(0.6, 100).Draw(t, "gap")
			segments = append(segments, Segment{FirstRecord: record, Onset: onset - onsets[0]})
		}
		segments[len(segments)-1].Records++
		onsets = append(onsets, onset)
		for i := rapid.IntRange(0, 30).Draw(t, "annotations"); i > 0 && !l.Plain; i-- {
			a := Annotation{
				Onset: onset + l.RecordDuration*rapid.Float64Range(0, 0.99).Draw(t, "onset"),
				Text:  rapid.StringMatching(`[+-]\d{1,3}|[^\x00\x14\x15]{1,60}`).Draw(t, "text"),
			}
			if a.HasDuration = rapid.Bool().Draw(t, "has duration"); a.HasDuration {
				a.Duration = rapid.Float64Range(0, 100).Draw(t, "length")
			}
			l.Annotations = append(l.Annotations, a)
		}
		onset += l.RecordDuration
	}
	return l, onsets, segments
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	const timeTolerance = 2e-9
	rapid.Check(t, func(t *rapid.T) {
		l, onsets, segments := drawRecording(t)
		var out memoryFile
		w, err := NewWriter(&out, l)
		if err != nil {
			t.Fatal(err)
		}
		written := make([][]float64, len(l.Signals))
		for _, onset := range onsets {
			record := make([][]float64, len(l.Signals))
			for i, s := range l.Signals {
				for range s.SamplesPerRecord {
					record[i] = append(record[i], s.PhysicalMin+(s.PhysicalMax-s.PhysicalMin)*rapid.Float64Range(-0.1, 1.1).Draw(t, "value"))
				}
				written[i] = append(written[i], record[i]...)
			}
			err = errors.Join(err, w.WriteRecord(onset, record))
		}
		if err := errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}

		f, err := openBytes(out.data)
		if err != nil {
			t.Fatal(err)
		}
		if len(f.Warnings) > 0 || f.Records != len(onsets) || f.RecordDuration != l.RecordDuration || len(f.Signals) != len(l.Signals) ||
			strings.HasPrefix(f.Variant, "BDF") != l.BDF || strings.HasSuffix(f.Variant, "+D") != l.Discontinuous || (len(f.Variant) == 3) != l.Plain {
			t.Fatalf("got %+v", f)
		}
		if !slices.EqualFunc(f.Segments, segments, func(a, b Segment) bool {
			return a.FirstRecord == b.FirstRecord && a.Records == b.Records && math.Abs(a.Onset-b.Onset) < timeTolerance
		}) {
			t.Fatalf("got segments %v, want %v", f.Segments, segments)
		}
		slices.SortStableFunc(l.Annotations, byOnset)
		if !slices.EqualFunc(f.Annotations, l.Annotations, func(a, b Annotation) bool {
			return a.Text == b.Text && a.Duration == b.Duration && a.HasDuration == b.HasDuration && math.Abs(a.Onset+onsets[0]-b.Onset) < timeTolerance
		}) {
			t.Fatalf("got annotations %v, want %v", f.Annotations, l.Annotations)
		}
		for i, s := range l.Signals {
			checkWrittenSignal(t, f, i, s, written[i])
		}
	})
}

func checkWrittenSignal(t *rapid.T, f *File, i int, want Signal, written []float64) {
	const rangeTolerance = 0.051 // eight characters hold -99999.9
	s := f.Signals[i]
	if s.Label != want.Label || s.Unit != want.Unit || s.DigitalMin != want.DigitalMin || s.DigitalMax != want.DigitalMax ||
		math.Abs(s.PhysicalMin-want.PhysicalMin) > rangeTolerance || math.Abs(s.PhysicalMax-want.PhysicalMax) > 10*rangeTolerance {
		t.Fatalf("got %+v, want %+v", s, want)
	}
	values := make([]float64, len(written))
	if err := f.ReadPhysical([][]float64{values}, []int{i}, 0); err != nil {
		t.Fatal(err)
	}
	low, high := min(s.PhysicalMin, s.PhysicalMax), max(s.PhysicalMin, s.PhysicalMax)
	step := (high - low) / float64(s.DigitalMax-s.DigitalMin)
	for j, v := range written {
		if math.Abs(values[j]-min(max(v, low), high)) > 0.501*step {
			t.Fatalf("sample %d: got %v, wrote %v, step %v", j, values[j], v, step)
		}
	}
}

func smallLayout() Layout {
	return Layout{RecordDuration: 1, Signals: []Signal{{Label: "Oz", PhysicalMin: -10, PhysicalMax: 10, DigitalMin: -10, DigitalMax: 10, SamplesPerRecord: 2}}}
}

func TestBadLayouts(t *testing.T) {
	for want, change := range map[string]func(*Layout){
		"neither annotations nor pauses": func(l *Layout) { l.Plain, l.Discontinuous = true, true },
		"0 s, is not between":            func(l *Layout) { l.RecordDuration = 0 },
		"NaN s, is not between":          func(l *Layout) { l.RecordDuration = math.NaN() },
		"rates would be wrong":           func(l *Layout) { l.RecordDuration = 1.0 / 3 },
		"at most 16 bytes":               func(l *Layout) { l.Signals[0].Label = strings.Repeat("é", 9) },
		"reserved":                       func(l *Layout) { l.Signals[0].Label = "EDF Annotations" },
		"are both 10":                    func(l *Layout) { l.Signals[0].PhysicalMin = 10 - 1e-9 },
		"can be computed with":           func(l *Layout) { l.Signals[0].PhysicalMin = math.NaN() },
		"within -32768 to 32767":         func(l *Layout) { l.Signals[0].DigitalMax = 40000 },
		"separator bytes":                func(l *Layout) { l.Annotations = []Annotation{{Text: "a\x14b"}} },
		"not a span of time":             func(l *Layout) { l.Annotations = []Annotation{{Text: "a", Duration: -1}} },
	} {
		l := smallLayout()
		change(&l)
		_, err := NewWriter(new(memoryFile), l)
		wantError(t, err, want)
	}
}

func TestRefusedRecordsLeaveNoTrace(t *testing.T) {
	out := &memoryFile{data: []byte("prefix"), at: 6}
	w, err := NewWriter(out, smallLayout())
	if err != nil {
		t.Fatal(err)
	}
	good := [][]float64{{1.4, math.Inf(1)}}
	first := w.WriteRecord(0, good)
	wantError(t, w.WriteRecord(0.5, good), "before the previous record ends")
	wantError(t, w.WriteRecord(2, good), "not discontinuous")
	wantError(t, w.WriteRecord(math.NaN(), good), "not a time")
	wantError(t, w.WriteRecord(1, nil), "samples of 0 signals")
	wantError(t, w.WriteRecord(1, [][]float64{{1}}), "a record holds 2")
	wantError(t, w.WriteRecord(1, [][]float64{{1, math.NaN()}}), `record 2: signal 1 ("Oz"): the sample at index 1 is not a number`)
	if err := errors.Join(first, w.WriteRecord(1, [][]float64{{-1.6, -99}}), w.Close(), w.Close()); err != nil {
		t.Fatal(err)
	}
	wantError(t, w.WriteRecord(2, good), "closed")
	f, err := openBytes(out.data[6:])
	if err != nil || len(f.Warnings) > 0 || out.at != len(out.data) {
		t.Fatalf("got %+v, %v", f, err)
	}
	wantValues(t, f, 0, "[1 10 -2 -10]")
}

func TestAnnotationsWithoutRecords(t *testing.T) {
	l := smallLayout()
	l.Annotations = []Annotation{{Onset: 30, Duration: 30, Text: "N1"}, {Onset: -1, Text: "W"}}
	w, err := NewWriter(new(memoryFile), l)
	if err != nil {
		t.Fatal(err)
	}
	wantError(t, w.Close(), "2 annotations lie outside the 0 EDF records")

	var out memoryFile
	if w, err = NewWriter(&out, Layout{Annotations: l.Annotations}); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	f, err := openBytes(out.data)
	if err != nil {
		t.Fatal(err)
	}
	wantAnnotations(t, f, "-1 W|30~30 N1")
}
