package edf

import (
	"bytes"
	"regexp"
)

// A program that pads a name by characters rather than bytes pushes the rest of
// the file along. As numbers may have leading spaces, the header can still parse
// while every sample is misaligned, so a shift needs signs of its own.

const shifted = "the header is shifted or damaged, so export the recording again"

var (
	startDate = regexp.MustCompile(`^([0 ][1-9]|[12]\d|3[01])\D([0 ][1-9]|1[0-2])\D([\d ]\d|yy)$`)
	startTime = regexp.MustCompile(`^([01 ]\d|2[0-3])\D[0-5 ]\d\D[0-5 ]\d$`)
)

// hasStart reports whether a header has a plausible start date and time.
func hasStart(raw []byte) bool {
	return startDate.Match(startDateField.in(raw)) && startTime.Match(startTimeField.in(raw))
}

// hasShiftedStart looks for the date and time after their place. A longer shift
// than those tried empties the signal count, which is caught in any case.
func hasShiftedStart(raw []byte) bool {
	for shift := 1; shift < signalCountField.size; shift++ {
		if hasStart(raw[shift:]) {
			return !hasStart(raw)
		}
	}
	return false
}

// commonIndent returns the number of spaces that every signal's sample count,
// the last field with a value, starts with. If the file has just as many bytes
// to spare, they were inserted into the header.
func commonIndent(raw []byte) int64 {
	n, indent := len(raw)/blockBytes-1, samplesField.size
	for i := range n {
		count := samplesField.of(i, n).in(raw)
		indent = min(indent, len(count)-len(bytes.TrimLeft(count, " ")))
	}
	return int64(indent)
}
