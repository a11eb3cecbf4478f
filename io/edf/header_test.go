package edf

import (
	"bytes"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestRecordCount(t *testing.T) {
	for _, c := range []struct {
		name, declared string
		dataBytes      int
		want           string
	}{
		{"unknown", "-1", 12, "[1 2 3 4 5 6]"},
		{"blank", "", 12, "[1 2 3 4 5 6]"},
		{"zero", "0", 12, "[1 2 3 4 5 6]"},
		{"longer file", "2", 12, "[1 2 3 4 5 6]"},
		{"shorter file", "99999999", 11, "[1 2 3 4]"},
		{"part of a record", "2", 9, "[1 2 3 4]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := plainFile()
			r.records, r.data = c.declared, r.data[:c.dataBytes]
			wantValues(t, r.open(t, "may still be being written"), 0, c.want)
		})
	}
}

func TestVariant(t *testing.T) {
	for reserved, want := range map[string]string{"": "EDF", "24BIT": "EDF", "BDF+C": "EDF+C", "edf+d": "EDF+D"} {
		f := annotatedFile(reserved, "+0||$+0.5|go|").open(t)
		if f.Variant != want || len(f.Signals) != 1 || len(f.Annotations) != 1 {
			t.Errorf("reserved field %q: got %+v", reserved, f)
		}
	}

	r := plainFile()
	r.version, r.reserved, r.data = "\xffBIOSEMI", "EDF+C", int24s(-10, 20, -30, 40, -50, 60)
	f := r.open(t)
	wantValues(t, f, 0, "[-1 2 -3 4 -5 6]")
	if f.Variant != "BDF" {
		t.Errorf("got variant %s", f.Variant)
	}

	r.reserved = "BDF+D"
	r.open(t, "no annotation signal gives their times")
}

func TestRates(t *testing.T) {
	r := plainFile()
	r.records, r.duration, r.data = "1", "0.7", make([]byte, 2*176)
	r.signals = []rawSignal{channel("Oz", 175), channel("SpO2", 1)}
	f := r.open(t)
	if f.Signals[0].Rate != 250 || f.Signals[1].Rate != 10.0/7 {
		t.Errorf("got %+v", f.Signals)
	}
	wantError(t, f.ReadPhysical([][]float64{{0}, {0}}, []int{0, 1}, 0), "cannot be read together")
}

func TestFieldSpellings(t *testing.T) {
	r := plainFile()
	r.version, r.records, r.duration = "0\x00\x00", "   3", "0,5\x00\x00"
	r.signals = []rawSignal{{" Oz\x00junk", "uV\x00", "-1,0E2", " +100,0", "-1000.0", "1000\x00", "  2"}}
	f := r.open(t)
	if want := (Signal{0, "Oz", "uV", -100, 100, -1000, 1000, 2, 4}); f.Signals[0] != want {
		t.Errorf("got %+v", f.Signals[0])
	}
}

func TestLabels(t *testing.T) {
	r := plainFile()
	r.records, r.signals = "1", nil
	for _, label := range []string{"Oz", "Oz", "", "2", "R\xe9f", "Réf"} {
		r.signals = append(r.signals, channel(label, 1))
	}
	f := r.open(t)
	for i, want := range []string{"Oz", "Oz", "", "2", "Réf", "Réf"} {
		if s := f.Signals[i]; s.Label != want || s.Index != i {
			t.Errorf("got %+v, want label %q", s, want)
		}
	}
	wantValues(t, f, 1, "[2]")
}

func TestUnits(t *testing.T) {
	for want, units := range map[float64][]string{
		1:    {"uV", "UV", "uv", "\xb5V", "\u00b5V", "\u03bcV", "\u039cV", "\x83\xcaV", "microV", "uVolts"},
		1e3:  {"mV", "mv"},
		1e6:  {"V", "v", "Volt"},
		1e-3: {"nV", "NV"},
		0:    {"", "MV", "Boolean", "uV/cm", "Vs", "?V"},
	} {
		for _, unit := range units {
			r := plainFile()
			r.signals[0].unit = unit
			factor, known := r.open(t).Signals[0].Microvolts()
			if known != (want != 0) || known && factor != want || !known && factor != 1 {
				t.Errorf("%q: got %v, %v", unit, factor, known)
			}
		}
	}
}

func TestOddDateIsNotFatal(t *testing.T) {
	for _, date := range []string{"", "00.00.0000.00.00", "42.00.0026.00.99", secret} {
		r := plainFile()
		r.date = date
		wantValues(t, r.open(t, "start date or time"), 0, "[1 2 3 4 5 6]")
	}
}

func TestNegativeGain(t *testing.T) {
	r := plainFile()
	r.signals[0].physicalMin, r.signals[0].physicalMax = "100", "-100"
	wantValues(t, r.open(t), 0, "[-1 -2 -3 -4 -5 -6]")
}

func TestSamplesOutsideTheRangeAreNotClamped(t *testing.T) {
	r := plainFile()
	r.data = int16s(10, 20, 30, 40, -5000, 60)
	wantValues(t, r.open(t, `signal 1 ("Oz") has samples outside`), 0, "[1 2 3 4 -500 6]")
}

func TestUnusableSignal(t *testing.T) {
	for want, bad := range map[string]rawSignal{
		"physical minimum and maximum are both 5": {"X", "", "5", "5", "0", "1", "1"},
		"digital minimum and maximum are both 7":  {"X", "", "0", "1", "7", "7", "1"},
		`physical range, "NaN" to "1"`:            {"X", "", "NaN", "1", "0", "1", "1"},
		`digital range, "" to "1"`:                {"X", "", "0", "1", "", "1", "1"},
		"can be computed with":                    {"X", "", "-1e308", "1e308", "0", "1", "1"},
	} {
		r := plainFile()
		r.signals = []rawSignal{bad, channel("Oz", 1)}
		f := r.open(t, want)
		if f.Signals[0].Usable() || !f.Signals[1].Usable() {
			t.Errorf("got %+v", f.Signals)
		}
		wantValues(t, f, 1, "[2 4 6]")
		wantError(t, f.ReadPhysical([][]float64{{0}}, []int{0}, 0), `signal 1 ("X") is unusable`)
		digital := make([]int32, 3)
		if err := f.ReadDigital(digital, 0, 0); err != nil || !slices.Equal(digital, []int32{10, 30, 50}) {
			t.Errorf("got %v, %v", digital, err)
		}
	}

	r := plainFile()
	r.signals = append(r.signals, channel("X", 0))
	wantValues(t, r.open(t, "it has no samples"), 0, "[1 2 3 4 5 6]")
}

func changed(change func(*rawFile)) []byte {
	r := plainFile()
	change(&r)
	return r.bytes()
}

func TestMalformedHeader(t *testing.T) {
	good := plainFile().bytes()
	for want, b := range map[string][]byte{
		"empty":                          nil,
		"cut after 100 bytes":            good[:100],
		"cut after 300 bytes":            good[:300],
		"but only 3 bytes follow":        good[:515],
		"header size does not match":     slices.Concat(good[:184], []byte("768"), good[187:]),
		"date and time are out of place": slices.Insert(slices.Clone(good), 20, ' '),
		"displaces every sample":         slices.Insert(slices.Clone(good), 260, ' '),
		"number of signals is not":       slices.Insert(slices.Clone(good), 20, bytes.Repeat([]byte{' '}, 100)...),
		`record duration, "0"`:           changed(func(r *rawFile) { r.duration = "0" }),
		`record duration, "-1"`:          changed(func(r *rawFile) { r.duration = "-1" }),
		`record duration, "Inf"`:         changed(func(r *rawFile) { r.duration = "Inf" }),
		`samples in a record, "-2"`:      changed(func(r *rawFile) { r.signals[0].samples = "-2" }),
		`samples in a record, "2.5"`:     changed(func(r *rawFile) { r.signals[0].samples = "2.5" }),
		"0 for every signal":             changed(func(r *rawFile) { r.signals[0].samples = "0" }),
		"records of 199999998 bytes":     changed(func(r *rawFile) { r.signals[0].samples = "99999999" }),
		"size are those of BDF (24 bi":   changed(func(r *rawFile) { r.records, r.signals[0].digitalMax = "2", "8388607" }),
	} {
		_, err := openBytes(b)
		if _, ok := errors.AsType[*FormatError](err); !ok || !isMessage(err.Error(), want) {
			t.Errorf("got %v, want a FormatError with %q", err, want)
		}
	}
}

func TestUnsupported(t *testing.T) {
	annotations := func(samples string) []byte {
		return changed(func(r *rawFile) { r.signals[0].label, r.signals[0].samples = "EDF Annotations", samples })
	}
	// The claimed size shows that each refusal comes before any record is read.
	for want, c := range map[string]struct {
		start []byte
		size  int64
	}{
		"macOS":                      {[]byte("\x00\x05\x16\x07Mac OS X"), 12},
		"Git LFS":                    {[]byte("version https://git-lfs.github.com"), 30},
		"not an EDF or BDF":          {[]byte("\xff\xd8\xff\xe0JFIF"), 8},
		"number of signals is 4097":  {changed(func(r *rawFile) { r.signals = slices.Repeat(r.signals, 4097) }), 1 << 30},
		"record size is":             {changed(func(r *rawFile) { r.signals = slices.Repeat([]rawSignal{channel("", 99999999)}, 30) }), 1 << 40},
		"record duration is 1e-300":  {changed(func(r *rawFile) { r.duration = "1e-300" }), 524},
		"records, and the limit":     {plainFile().bytes(), 1 << 40},
		"bytes a record, and the":    {annotations("9999999"), 1 << 30},
		"bytes, and the limit is 42": {annotations("999999"), 1 << 40},
	} {
		_, err := NewReader(bytes.NewReader(c.start), c.size, "test.edf")
		if _, ok := errors.AsType[*UnsupportedError](err); !ok || !isMessage(err.Error(), want) {
			t.Errorf("got %v, want an UnsupportedError with %q", err, want)
		}
	}
}

func TestShiftedHeaderNeverShowsThePatient(t *testing.T) {
	for _, patient := range []string{secret, "7777"} {
		r := plainFile()
		r.patient = strings.Repeat(patient, 40)[:160]
		for shift := 1; shift < 256; shift++ {
			_, err := openBytes(slices.Insert(r.bytes(), 8, bytes.Repeat([]byte{' '}, shift)...))
			if err == nil || !isMessage(err.Error(), "shifted") || strings.ContainsAny(err.Error(), `7"`) {
				t.Fatalf("shift %d: got %v", shift, err)
			}
		}
	}
}

func TestOpenRefusesWhatIsNotAFile(t *testing.T) {
	dir := t.TempDir()
	_, err := Open(dir)
	wantError(t, err, "folder")
	if _, err := Open(filepath.Join(dir, "absent.edf")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}
