package edf

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// decodeText reads b as UTF-8 if it is valid, else as Latin-1.
func decodeText(b []byte) string {
	if utf8.Valid(b) {
		return string(b)
	}
	text := make([]byte, 0, 2*len(b))
	for _, c := range b {
		text = utf8.AppendRune(text, rune(c))
	}
	return string(text)
}

// fieldText returns a header field without its padding. Programs written in C
// end a value with NUL and may leave anything after it.
func fieldText(b []byte) string {
	b, _, _ = bytes.Cut(bytes.TrimLeft(b, " \x00"), []byte{0})
	return strings.TrimSpace(decodeText(b))
}

// parseNumber reads a finite decimal number with a point or a comma.
func parseNumber(s string) (float64, bool) {
	s = strings.TrimSpace(s)
	if strings.Trim(s, "0123456789+-.,eE") != "" {
		return 0, false
	}
	v, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	if err != nil {
		return 0, false
	}
	return v, true
}

// parseInteger reads a whole number, which may be written as in 256.0.
func parseInteger(s string) (int, bool) {
	v, ok := parseNumber(s)
	if !ok || v != math.Trunc(v) || math.Abs(v) > math.MaxInt32 {
		return 0, false
	}
	return int(v), true
}

// fitNumber returns the closest value to v that a numeric header field can
// hold, and its text. Exponents are a last resort, as some readers refuse them.
func fitNumber(v float64) (rounded float64, text string) {
	const size = 8
	rounded = math.Inf(1)
	for _, notation := range []byte{'f', 'e'} {
		for digits := range size {
			s := strconv.FormatFloat(v, notation, digits, 64)
			if r, ok := parseNumber(s); ok && len(s) <= size && math.Abs(r-v) < math.Abs(rounded-v) {
				rounded, text = r, s
			}
		}
	}
	return rounded, text
}
