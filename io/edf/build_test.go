package edf

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// secret stands for the patient's details, which no message may show.
const secret = "Haagse_Harry"

// A rawFile builds a file byte by byte, sharing no code with the Writer.
type rawFile struct {
	version, patient, date, reserved, records, duration string
	signals                                             []rawSignal
	data                                                []byte
}

type rawSignal struct{ label, unit, physicalMin, physicalMax, digitalMin, digitalMax, samples string }

// channel has a gain of 0.1 uV a step.
func channel(label string, samples int) rawSignal {
	return rawSignal{label, "uV", "-100", "100", "-1000", "1000", strconv.Itoa(samples)}
}

const talBytes = 96

var annotationChannel = rawSignal{"EDF Annotations", "", "-1", "1", "-32768", "32767", strconv.Itoa(talBytes / 2)}

func int16s(values ...int) (b []byte) {
	for _, v := range values {
		b = append(b, byte(v), byte(v>>8))
	}
	return b
}

func int24s(values ...int) (b []byte) {
	for _, v := range values {
		b = append(b, byte(v), byte(v>>8), byte(v>>16))
	}
	return b
}

// tal pads annotation lists written with | for 0x14, ~ for 0x15 and $ for NUL.
func tal(lists string) []byte {
	b := make([]byte, talBytes)
	copy(b, strings.NewReplacer("|", "\x14", "~", "\x15", "$", "\x00").Replace(lists))
	return b
}

// plainFile has one signal that counts from 1 to 6 in three records.
func plainFile() rawFile {
	return rawFile{
		version: "0", patient: strings.Repeat(secret, 14)[:160], date: "17.04.0111.25.00", records: "3", duration: "1",
		signals: []rawSignal{channel("Oz", 2)}, data: int16s(10, 20, 30, 40, 50, 60),
	}
}

// annotatedFile has a signal at 2 Hz, and one record for each run of lists.
func annotatedFile(reserved string, lists ...string) rawFile {
	r := plainFile()
	r.reserved, r.records, r.data = reserved, strconv.Itoa(len(lists)), nil
	r.signals = append(r.signals, annotationChannel)
	for i, list := range lists {
		r.data = slices.Concat(r.data, int16s(20*i+10, 20*i+20), tal(list))
	}
	return r
}

func (r rawFile) bytes() (b []byte) {
	put := func(size int, text string) { b = append(append(b, text...), strings.Repeat(" ", size-len(text))...) }
	put(8, r.version)
	put(160, r.patient)
	put(16, r.date)
	put(8, strconv.Itoa(256*(len(r.signals)+1)))
	put(44, r.reserved)
	put(8, r.records)
	put(8, r.duration)
	put(4, strconv.Itoa(len(r.signals)))
	for i, size := range []int{16, 80, 8, 8, 8, 8, 8, 80, 8, 32} {
		for _, s := range r.signals {
			put(size, []string{s.label, "\xff?", s.unit, s.physicalMin, s.physicalMax, s.digitalMin, s.digitalMax, "HP:\xb0\x00", s.samples, ""}[i])
		}
	}
	return append(b, r.data...)
}

func openBytes(b []byte) (*File, error) {
	return NewReader(bytes.NewReader(b), int64(len(b)), "test.edf")
}

// open opens the file and expects one warning for each of the given texts.
func (r rawFile) open(t *testing.T, warnings ...string) *File {
	t.Helper()
	f, err := openBytes(r.bytes())
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(f.Warnings, warnings, isMessage) {
		t.Errorf("got warnings %q, want %q", f.Warnings, warnings)
	}
	return f
}

func isMessage(got, want string) bool {
	return strings.HasPrefix(got, "test.edf: ") && strings.Contains(got, want) && !strings.Contains(got, secret[:4])
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}

func readAll(t testing.TB, f *File, signal int) []float64 {
	t.Helper()
	values := make([]float64, f.Records*f.Signals[signal].SamplesPerRecord)
	if err := f.ReadPhysical([][]float64{values}, []int{signal}, 0); err != nil {
		t.Fatal(err)
	}
	return values
}

// wantValues compares a signal with its values to nine digits.
func wantValues(t *testing.T, f *File, signal int, want string) {
	t.Helper()
	if got := fmt.Sprintf("%.9g", readAll(t, f, signal)); got != want {
		t.Errorf("signal %d: got %s, want %s", signal, got, want)
	}
}

// A memoryFile is an io.WriteSeeker in memory.
type memoryFile struct {
	data []byte
	at   int
}

func (m *memoryFile) Write(b []byte) (int, error) {
	n := copy(m.data[m.at:], b)
	m.data = append(m.data, b[n:]...)
	m.at += len(b)
	return len(b), nil
}

func (m *memoryFile) Seek(offset int64, whence int) (int64, error) {
	if whence == io.SeekStart {
		m.at = 0
	}
	m.at += int(offset)
	return int64(m.at), nil
}
