// Package names compares, orders and quotes the names that users type.
package names

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"github.com/samber/lo"
	"golang.org/x/text/unicode/norm"
)

// Fold returns a text without regard to its case, its padding, the width of its
// letters, and whether its accents are characters of their own, as on macOS.
func Fold(s string) string {
	return strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(s)), " "))
}

// Nearest returns the candidate that is the fewest edits from name.
func Nearest(name string, candidates []string) string {
	name = Fold(name[:min(len(name), 64)])
	return lo.MinBy(candidates, func(a, b string) bool {
		return levenshtein.ComputeDistance(name, Fold(a)) < levenshtein.ComputeDistance(name, Fold(b))
	})
}

// Compare orders texts as people do, with run-2 before run-10.
func Compare(a, b string) int {
	for x, y := a, b; x != "" && y != ""; {
		headX, headY := head(x), head(y)
		order := strings.Compare(headX, headY)
		if isDigit(x[0]) && isDigit(y[0]) {
			m, n := strings.TrimLeft(headX, "0"), strings.TrimLeft(headY, "0")
			order = cmp.Or(cmp.Compare(len(m), len(n)), strings.Compare(m, n))
		}
		if x, y = x[len(headX):], y[len(headY):]; order != 0 {
			return order
		} else if (x == "") != (y == "") {
			return cmp.Compare(len(x), len(y))
		}
	}
	return strings.Compare(a, b)
}

// head returns the digits that s starts with, or else its first byte.
func head(s string) string {
	return s[:max(1, len(s)-len(strings.TrimLeft(s, "0123456789")))]
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// SubjectKey returns what the labels of one volunteer have in common, as sub-01 and 01 do.
func SubjectKey(label string) string { return strings.TrimPrefix(Fold(label), "sub-") }

// SameSubject reports whether two labels mean one volunteer.
func SameSubject(a, b string) bool { return SubjectKey(a) == SubjectKey(b) }

// FindSubject returns the index of a volunteer's label, or −1. Failing a better
// match, 1 finds 01, since spreadsheets drop leading zeros.
func FindSubject(label string, labels []string) int {
	bare := func(s string) string { return strings.TrimLeft(SubjectKey(s), "0") }
	found := -1
	for i, other := range labels {
		if SameSubject(label, other) {
			return i
		}
		if found < 0 && bare(label) == bare(other) {
			found = i
		}
	}
	return found
}

// List quotes the first few texts, for a message.
func List(texts []string) string {
	const most = 20
	list := strings.Join(lo.Map(texts[:min(most, len(texts))], func(s string, _ int) string { return fmt.Sprintf("%.80q", s) }), ", ")
	if len(texts) > most {
		list += fmt.Sprintf(" and %d more", len(texts)-most)
	}
	return list
}

// Count returns "1 train" or "2 trains".
func Count(n int, noun string) string {
	return fmt.Sprintf("%d %s%s", n, noun, lo.Ternary(n == 1, "", "s"))
}

// Number writes a value as briefly as its first ten digits allow.
func Number(x float64) string { return strconv.FormatFloat(x, 'g', 10, 64) }

// Printable replaces the characters that would break a line or steer a terminal by their escapes.
func Printable(s string) string {
	var out strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
