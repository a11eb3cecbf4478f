package edf

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func wantAnnotations(t *testing.T, f *File, want string) {
	t.Helper()
	var got []string
	for _, a := range f.Annotations {
		stamp := fmt.Sprintf("%.9g", a.Onset)
		if a.HasDuration {
			stamp += fmt.Sprintf("~%g", a.Duration)
		}
		got = append(got, stamp+" "+a.Text)
	}
	if got := strings.Join(got, "|"); got != want {
		t.Errorf("got annotations %q, want %q", got, want)
	}
}

var listCases = []struct{ name, lists, want, warning string }{
	{"durations", "+1||$+1.5~2|a|$+1.6~0|b|$+1.7~|c|", "1.5~2 a|1.6~0 b|1.7 c", ""},
	{"several texts", "+1||a|b|$+0.5|c|d|", "0.5 c|0.5 d|1 a|1 b", ""},
	{"encodings", "+1||$+1|\xe9t\xe9|été| PHOTO  |", "1 été|1 été|1  PHOTO  ", ""},
	{"loose numbers", "1,0|$1,5~2,5|a|$$$+15e-1|b|   ", "1.5~2.5 a|1.5 b", ""},
	{"Nihon Kohden", "+1.000000||+1.140000|A1+A2 OFF|", "1.14 A1+A2 OFF", ""},
	{"Nihon Kohden, several", "+1||+1.1~2|a|+1.2|+5|b|", "1.1~2 a|1.2 +5|1.2 b", ""},
	{"a number as the last text", "+1||+1.14|", "1 +1.14", ""},
	{"a number as the first text", "+1||$+1.5|+5|a|", "1.5 +5|1.5 a", ""},
	{"an unsigned number", "+1||10|a|", "1 10|1 a", ""},
	{"a duration marks a new list", "+1||$+1.5|a|+1.6~1|b|", "1.5 a|1.6~1 b", ""},
	{"a number between texts", "+1||$+1.5|a|+2|b|", "1.5 a|1.5 +2|1.5 b", "record 2: an annotation's text is a signed number"},
	{"no onset", "+1||$" + secret + "|a|$+NaN|b|$+1.5|c|", "1.5 c", "record 2 (2 cases in all): an annotation has no readable onset"},
	{"a bad duration", "+1||$+1.5~-1|a|", "1.5 a", "kept without one"},
	{"no end mark", "+1||$+1.5|a", "1.5 a", "lacks its end mark"},
	{"cut off", "+1||$+1.5|" + strings.Repeat("x", talBytes), "", "cut off"},
	{"no time-keeping", "+1.5|a|", "1.5 a", "record 2: the time-keeping annotation is missing"},
	{"outside the data", "+1||$-1|a|$+2|b|$+9|c|", "-1 a|2 b|9 c", "2 of 3 (1 before the start, 0 in pauses, 1 after the end)"},
}

func TestAnnotationLists(t *testing.T) {
	for _, c := range listCases {
		t.Run(c.name, func(t *testing.T) {
			var warnings []string
			if c.warning != "" {
				warnings = []string{c.warning}
			}
			wantAnnotations(t, annotatedFile("EDF+C", "+0||", c.lists).open(t, warnings...), c.want)
		})
	}
}

func TestTimesCountFromTheFirstSample(t *testing.T) {
	wantAnnotations(t, annotatedFile("EDF+C", "+0.25||$+1|a|", "+1.25||").open(t), "0.75 a")
	wantAnnotations(t, annotatedFile("EDF+D", "+3600||", "+3601||a|").open(t), "1 a")
	wantAnnotations(t, annotatedFile("EDF+C", "", "+11||a|").open(t, "record 1: the time-keeping"), "1 a")
}

func TestSeveralAnnotationSignals(t *testing.T) {
	r := plainFile()
	r.reserved, r.records = "EDF+D", "2"
	r.signals = []rawSignal{annotationChannel, channel("Oz", 2), annotationChannel}
	r.signals[2].label = "BDF Annotations"
	r.data = slices.Concat(tal("+0||$+1.5|c|"), int16s(10, 20), tal("+7||$+1.5|d|"), tal("+1||$+0.2|b|"), int16s(30, 40), tal("+0.1|a|"))
	f := r.open(t)
	wantAnnotations(t, f, "0.1 a|0.2 b|1.5 c|1.5 d")
	wantValues(t, f, 0, "[1 2 3 4]")
	if len(f.Segments) != 1 || f.Signals[0].Index != 1 {
		t.Errorf("got %+v", f)
	}
}

func TestAnnotationsOnly(t *testing.T) {
	r := plainFile()
	r.reserved, r.records, r.duration = "EDF+C", "2", "0"
	r.signals, r.data = []rawSignal{annotationChannel}, slices.Concat(tal("+0||$+5~30|W|"), tal("+60||N1|"))
	f := r.open(t)
	wantAnnotations(t, f, "5~30 W|60 N1")
	if len(f.Signals) != 0 || !slices.Equal(f.Segments, []Segment{{0, 2, 0}}) {
		t.Errorf("got %+v", f)
	}
}

func TestSegments(t *testing.T) {
	// Half a sample is 0.25 s.
	for _, c := range []struct {
		name, reserved, lists string
		want                  []Segment
		warnings              []string
	}{
		{"no gap", "EDF+D", "+0|| +1|| +2||", []Segment{{0, 3, 0}}, nil},
		{"jitter", "EDF+D", "+0|| +1.2|| +1.8||", []Segment{{0, 3, 0}}, nil},
		{"gaps", "EDF+D", "+0.5|| +1.5|| +10.5|| +12||", []Segment{{0, 2, 0}, {2, 1, 10}, {3, 1, 11.5}}, nil},
		{"drift", "EDF+D", "+0|| +0.875|| +1.75|| +2.625||", []Segment{{0, 3, 0}, {3, 1, 2.625}}, nil},
		{"an event in a gap", "EDF+D", "+0|| +9||$+5|a|", []Segment{{0, 1, 0}, {1, 1, 9}}, []string{"1 in pauses"}},
		{"an unannounced gap", "EDF+C", "+0|| +1|| +5||", []Segment{{0, 2, 0}, {2, 1, 5}}, []string{"record 3: the header says that the recording is continuous"}},
		{"a stopped clock", "EDF+C", "+0|| +0|| +0||", []Segment{{0, 3, 0}}, []string{"read as continuous"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			if f := annotatedFile(c.reserved, strings.Fields(c.lists)...).open(t, c.warnings...); !slices.Equal(f.Segments, c.want) {
				t.Errorf("got %v, want %v", f.Segments, c.want)
			}
		})
	}
}

func TestUnknownTimesAreRefused(t *testing.T) {
	for want, r := range map[string]rawFile{
		"record 2: it starts at 0.5 s, before the previous record ends at 1 s": annotatedFile("EDF+D", "+0||", "+0.5||"),
		"record 3: it starts at 2 s":                annotatedFile("EDF+D", "+0||", "+5||", "+2||"),
		"record 2: its time-keeping annotation is":  annotatedFile("EDF+D", "+0||", "+x||"),
		"other records show pauses, so its time is": annotatedFile("EDF+C", "+0||", "", "+9||"),
	} {
		_, err := openBytes(r.bytes())
		if _, ok := errors.AsType[*FormatError](err); !ok || !isMessage(err.Error(), want) {
			t.Errorf("got %v, want a FormatError with %q", err, want)
		}
	}
}

func TestPaddingAfterTheLastRecordIsNotData(t *testing.T) {
	r := annotatedFile("EDF+D", "+0||", "+1||")
	r.data = append(r.data, make([]byte, 512)...)
	wantValues(t, r.open(t, "record count is 2", "record 3: this and the later records"), 0, "[1 2 3 4]")
}

func TestAnnotationLimit(t *testing.T) {
	r := plainFile()
	r.records, r.signals = "1", []rawSignal{annotationChannel}
	r.data = []byte("+0\x14\x14" + strings.Repeat("a\x14", maxAnnotations+1))
	r.signals[0].samples = strconv.Itoa(len(r.data) / 2)
	_, err := openBytes(r.bytes())
	wantError(t, err, "record 1: the annotations pass the limit")
}
