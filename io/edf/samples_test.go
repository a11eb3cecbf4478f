package edf

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"
)

// pattern is the stored value of a sample of patternFile, over the full range.
func pattern(width, signal, sample int) int {
	return int(int32(uint32(sample*31+signal)*2654435761) >> (32 - 8*width))
}

// patternFile has signals whose physical values equal their digital ones.
func patternFile(width, signals, perRecord, records int) []byte {
	r, encode := plainFile(), int16s
	low, high := "-32768", "32767"
	if width == bdfWidth {
		r.version, encode, low, high = "\xffBIOSEMI", int24s, "-8388608", "8388607"
	}
	r.records, r.data = strconv.Itoa(records), make([]byte, 0, width*signals*perRecord*records)
	r.signals = slices.Repeat([]rawSignal{{"EEG", "uV", low, high, low, high, strconv.Itoa(perRecord)}}, signals)
	values := make([]int, perRecord)
	for record := range records {
		for signal := range signals {
			for i := range values {
				values[i] = pattern(width, signal, record*perRecord+i)
			}
			r.data = append(r.data, encode(values...)...)
		}
	}
	return r.bytes()
}

func TestRandomWindowsConcurrently(t *testing.T) {
	const signals = 5
	for _, width := range []int{edfWidth, bdfWidth} {
		// The shapes pass the limits of a batch: its pieces, its bytes, and a piece's size.
		for _, shape := range [][2]int{{1, 5000}, {37, 9}, {700, 50}, {150_000, 2}} {
			f, err := openBytes(patternFile(width, signals, shape[0], shape[1]))
			if err != nil {
				t.Fatal(err)
			}
			var group sync.WaitGroup
			for seed := range uint64(12) {
				group.Go(func() { checkRandomWindow(t, f, rand.New(rand.NewPCG(seed, 1))) })
			}
			group.Wait()
		}
	}
}

func checkRandomWindow(t *testing.T, f *File, random *rand.Rand) {
	total := f.Records * f.Signals[0].SamplesPerRecord
	start := random.IntN(total / 2)
	signals := make([]int, 1+random.IntN(7))
	dst := make([][]float64, len(signals))
	for i := range signals {
		signals[i], dst[i] = random.IntN(len(f.Signals)), make([]float64, random.IntN(total-start+1))
	}
	digital := make([]int32, total-start)
	if err := errors.Join(f.ReadPhysical(dst, signals, int64(start)), f.ReadDigital(digital, signals[0], int64(start))); err != nil {
		t.Error(err)
		return
	}
	for i, signal := range signals {
		for j, got := range dst[i] {
			if want := pattern(f.width, signal, start+j); got != float64(want) || i == 0 && int(digital[j]) != want {
				t.Errorf("signal %d, sample %d: got %v, want %d", signal, start+j, got, want)
				return
			}
		}
	}
}

type countingReader struct {
	io.ReaderAt
	total, largest int
}

func (c *countingReader) ReadAt(b []byte, offset int64) (int, error) {
	c.total, c.largest = c.total+len(b), max(c.largest, len(b))
	return c.ReaderAt.ReadAt(b, offset)
}

func TestOnlyTheNeededBytesAreRead(t *testing.T) {
	for _, shape := range [][2]int{{200_000, 1}, {1000, 200}} {
		b := patternFile(edfWidth, 3, shape[0], shape[1])
		source := &countingReader{ReaderAt: bytes.NewReader(b)}
		f, err := NewReader(source, int64(len(b)), "test.edf")
		if err != nil || source.total != 4*256 {
			t.Fatalf("opening read %d bytes: %v", source.total, err)
		}
		source.total = 0
		err = f.ReadPhysical([][]float64{make([]float64, 150_000)}, []int{1}, 123)
		if err != nil || source.total != 300_000 || source.largest > batchBytes {
			t.Errorf("read %d bytes, up to %d at once: %v", source.total, source.largest, err)
		}
	}
}

func TestBadRequests(t *testing.T) {
	f := plainFile().open(t)
	two := [][]float64{{0, 0}}
	wantError(t, f.ReadPhysical(two, []int{0}, 5), "2 samples from sample 5 on were asked for, but it has 6")
	wantError(t, f.ReadPhysical(two, []int{0}, -1), "from sample -1")
	wantError(t, f.ReadPhysical(two, []int{0}, 1<<63-1), "but it has 6")
	wantError(t, f.ReadPhysical(two, []int{1}, 0), "no signal at index 1")
	wantError(t, f.ReadPhysical(two, nil, 0), "room for 1")
	wantError(t, f.ReadDigital(nil, -1, 0), "no signal at index -1")
	if err := errors.Join(f.ReadPhysical(nil, nil, 0), f.ReadDigital(nil, 0, 6), f.Close()); err != nil {
		t.Error(err)
	}
}

func openTemporary(t testing.TB, b []byte) (f *File, path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "recording.REC")
	if err := os.WriteFile(path, b, 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f, path
}

func TestFileCutWhileOpen(t *testing.T) {
	f, path := openTemporary(t, plainFile().bytes())
	if err := os.Truncate(path, 512+5); err != nil {
		t.Fatal(err)
	}
	wantError(t, f.ReadDigital(make([]int32, 6), 0, 0), "recording.REC: record 2: the file was cut or changed while being read")
}

func BenchmarkReadPhysical(b *testing.B) {
	const channels, window, rate, records = 105, 12_000, 1000, 120
	for _, width := range []int{edfWidth, bdfWidth} {
		b.Run(formatName(width), func(b *testing.B) {
			f, _ := openTemporary(b, patternFile(width, channels, rate, records))
			signals, dst := make([]int, channels), make([][]float64, channels)
			for i := range signals {
				signals[i], dst[i] = i, make([]float64, window)
			}
			b.ReportAllocs()
			for start := int64(0); b.Loop(); start = (start + window + 321) % (rate*records - window) {
				if err := f.ReadPhysical(dst, signals, start); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/(channels*window), "ns/sample")
		})
	}
}
