package names

import (
	"slices"
	"strings"
	"testing"
)

func TestCompare(t *testing.T) {
	ordered := []string{"", "02", "2", "10", "a", "run-2", "run-2b", "run-10", "run-99999999999999999999999"}
	for i, a := range ordered {
		for j, b := range ordered {
			if got := Compare(a, b); got < 0 != (i < j) || got > 0 != (i > j) {
				t.Errorf("Compare(%q, %q) = %d", a, b, got)
			}
		}
	}
}

func TestFindSubject(t *testing.T) {
	labels := []string{"sub-01", "002", "2", "Anna"}
	for label, want := range map[string]int{"01": 0, "1": 0, "SUB-01": 0, "2": 2, "sub-002": 1, "anna": 3, "10": -1} {
		if got := FindSubject(label, labels); got != want {
			t.Errorf("%q: got %d, want %d", label, got, want)
		}
	}
}

func TestTextsForMessages(t *testing.T) {
	for _, c := range [][2]string{
		{Printable("ü\n\x1b[2J\u202e"), `ü\n\x1b[2J\u202e`},
		{Nearest("recodings", []string{"output", "recordings"}), "recordings"},
		{Fold(" ＥＥＧ  Rene\u0301 "), "eeg rené"},
		{Number(0.1 * 3), "0.3"},
		{List(slices.Repeat([]string{"a"}, 22)), strings.Repeat(`"a", `, 19) + `"a" and 2 more`},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
