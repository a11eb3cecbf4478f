package edf_test

import (
	"errors"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/eegpipe/eegpipe/io/edf"
)

// This example writes a recording with a pause, then reads the samples that
// follow an annotation.
func Example() {
	path, err := writeRecording()
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(printEvents(path), os.Remove(path)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// EDF+D [{0 1 0} {1 1 10}]
	// stim 13 Hz at 10.5 s: Oz [7.0 8.0] uV
}

func writeRecording() (path string, err error) {
	out, err := os.CreateTemp("", "*.edf")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, out.Close()) }()

	w, err := edf.NewWriter(out, edf.Layout{
		Discontinuous:  true,
		RecordDuration: 1,
		Signals: []edf.Signal{{
			Label: "Oz", Unit: "uV", SamplesPerRecord: 4,
			PhysicalMin: -3276.8, PhysicalMax: 3276.7, DigitalMin: -32768, DigitalMax: 32767,
		}},
		Annotations: []edf.Annotation{{Onset: 10.5, Text: "stim 13 Hz"}},
	})
	if err != nil {
		return "", err
	}
	return out.Name(), errors.Join(
		w.WriteRecord(0, [][]float64{{1, 2, 3, 4}}),
		w.WriteRecord(10, [][]float64{{5, 6, 7, 8}}),
		w.Close(),
	)
}

func printEvents(path string) error {
	f, err := edf.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	fmt.Println(f.Variant, f.Segments)

	event, segment, signal := f.Annotations[0], f.Segments[1], f.Signals[0]
	start := int64(segment.FirstRecord*signal.SamplesPerRecord) + int64(math.Round((event.Onset-segment.Onset)*signal.Rate))
	window := make([]float64, 2)
	if err := f.ReadPhysical([][]float64{window}, []int{0}, start); err != nil {
		return err
	}
	fmt.Printf("%s at %g s: %s %.1f %s\n", event.Text, event.Onset, signal.Label, window, signal.Unit)
	return nil
}

func ExampleSignal_Microvolts() {
	fmt.Println(edf.Signal{Unit: "mV"}.Microvolts())
	fmt.Println(edf.Signal{Unit: "Boolean"}.Microvolts())
	// Output:
	// 1000 true
	// 1 false
}
