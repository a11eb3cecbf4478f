package edf

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func FuzzHeader(f *testing.F) {
	f.Add(plainFile().bytes())
	f.Add(changed(func(r *rawFile) { r.version, r.records, r.duration = "\xffBIOSEMI", "-1", "0,5" }))
	f.Add(annotatedFile("EDF+D", "+0||$+0.5~1|a|", "+5||").bytes())
	f.Fuzz(checkAnyInput)
}

func FuzzAnnotations(f *testing.F) {
	for i, c := range listCases {
		f.Add("+0||", c.lists, "+7||", i%2 == 0)
	}
	f.Fuzz(func(t *testing.T, first, second, third string, discontinuous bool) {
		reserved := "EDF+C"
		if discontinuous {
			reserved = "EDF+D"
		}
		checkAnyInput(t, annotatedFile(reserved, first, second, third).bytes())
	})
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// checkAnyInput checks that b is refused with a typed error or keeps every
// promise that a File makes.
func checkAnyInput(t *testing.T, b []byte) {
	f, err := openBytes(b)
	if err != nil {
		_, malformed := errors.AsType[*FormatError](err)
		_, unsupported := errors.AsType[*UnsupportedError](err)
		if !malformed && !unsupported || !strings.HasPrefix(err.Error(), "test.edf: ") {
			t.Fatalf("got %T: %v", err, err)
		}
		return
	}
	records, previous := 0, math.Inf(-1)
	for _, s := range f.Segments {
		if s.FirstRecord != records || s.Records < 1 || !isFinite(s.Onset) || s.Onset < previous {
			t.Fatalf("got segments %v", f.Segments)
		}
		records, previous = records+s.Records, s.Onset
	}
	if records != f.Records || !slices.IsSortedFunc(f.Annotations, byOnset) {
		t.Fatalf("got %+v", f)
	}
	for _, a := range f.Annotations {
		if !isFinite(a.Onset+a.Duration) || a.Duration < 0 || a.Text == "" || !utf8.ValidString(a.Text) {
			t.Fatalf("got %+v", a)
		}
	}
	for i, s := range f.Signals {
		if !isFinite(s.Rate) || !utf8.ValidString(s.Label+s.Unit) {
			t.Fatalf("got %+v", s)
		}
		if s.Usable() && (s.Rate <= 0 || slices.ContainsFunc(readAll(t, f, i), func(v float64) bool { return !isFinite(v) })) {
			t.Fatalf("%+v is not usable after all", s)
		}
	}
}
