package edf

import (
	"math"
	"strconv"
	"strings"
)

const (
	// timeKeepingBytes holds a time-keeping list of up to maxSeconds, to the nanosecond.
	timeKeepingBytes = len("+100000000000.000000001" + endOfField + endOfField + endOfList)
	// spareBytes is the room that a record keeps for annotations outside the data.
	spareBytes = 1024
)

// A talQueue holds the encoded annotations that a Writer has yet to store, in
// order of onset. Each goes into the earliest record with room for it.
type talQueue [][]byte

func newTALQueue(annotations []Annotation) talQueue {
	q := make(talQueue, len(annotations))
	for i, a := range annotations {
		list := signOf(a.Onset) + strconv.FormatFloat(math.Abs(a.Onset), 'f', -1, 64)
		if a.HasDuration || a.Duration != 0 {
			list += durationStart + strconv.FormatFloat(math.Abs(a.Duration), 'f', -1, 64)
		}
		q[i] = []byte(list + endOfField + a.Text + endOfField + endOfList)
	}
	return q
}

func signOf(v float64) string {
	if v < 0 {
		return "-"
	}
	return "+"
}

// recordBytes returns the size of the annotation signal for the layout that the
// queue was made from. The size is fixed before the number of records is known,
// so it is that of the busiest stretch of one record's duration: then no
// annotation is stored later than the record in which it starts.
func (q talQueue) recordBytes(l *Layout) int {
	var total, stretch, busiest, first int
	for i, list := range q {
		total += len(list)
		stretch += len(list)
		for ; l.Annotations[i].Onset-l.Annotations[first].Onset > l.RecordDuration; first++ {
			stretch -= len(q[first])
		}
		busiest = max(busiest, stretch)
	}
	if len(l.Signals) == 0 {
		return timeKeepingBytes + total
	}
	return timeKeepingBytes + min(total, busiest+spareBytes)
}

// fill writes a record's annotation signal and returns the rest of the queue.
func (q talQueue) fill(signal []byte, onset float64) talQueue {
	clear(signal)
	seconds := strconv.FormatFloat(math.Abs(onset), 'f', 9, 64)
	seconds = strings.TrimSuffix(strings.TrimRight(seconds, "0"), ".")
	n := copy(signal, signOf(onset)+seconds+endOfField+endOfField+endOfList)
	for len(q) > 0 && n+len(q[0]) <= len(signal) {
		n += copy(signal[n:], q[0])
		q = q[1:]
	}
	return q
}
