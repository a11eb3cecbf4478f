// Package channel decides which of a recording's signals are analysed, and finds them by name.
package channel

import (
	"regexp"
	"slices"
	"strings"

	"github.com/eegpipe/eegpipe/internal/electrode"
	"github.com/eegpipe/eegpipe/io/edf"
)

// Kind is what a signal carries.
type Kind string

// The kinds that matter to the analysis. There are others, such as "ECG".
const (
	EEG     Kind = "EEG"
	Trigger Kind = "trigger"
	Photic  Kind = "photic"
)

// kindWords are the words in a label that mark a signal as something else than EEG.
var kindWords = []struct {
	kind  Kind
	words string
}{
	{Photic, "photic photo flash flashes strobe ips photodiode diode photocell"},
	{Trigger, "status trigger triggers trig trg sti stim event events marker markers mark mkr ttl"},
	{"ECG", "ecg ekg ecgl ecgr ekgl ekgr"},
	{"EOG", "eog heog veog eogl eogr eogh eogv leog reog loc roc luc rlc"},
	{"EMG", "emg chin leg"},
	{"non-EEG", "exg resp respiration airflow flow thor thorax chest abd abdo abdomen snore spo sao osat etco pulse plet pleth ppg hr pr ibi " +
		"temp temperature gsr eda erg dc acc accel gyro battery counter bursts suppr position sound mic"},
}

var (
	letters       = regexp.MustCompile(`[a-z]+`)
	foreignUnits  = []string{"%", "bpm", "degc", "°c", "mmhg", "cmh2o", "boolean", "ohm", "kohm", "l/min", "deg/s", "m/s2", "g", "mg"}
	bidsKindNames = map[string]Kind{"TRIG": Trigger, "STIM": Trigger, "PD": Photic}
)

// KindOf judges a signal by its label and unit. One that is merely unknown is EEG.
func KindOf(s edf.Signal) Kind {
	if electrode.Name(s.Label) != "" {
		return EEG
	}
	words := letters.FindAllString(strings.ToLower(s.Label), -1)
	for _, k := range kindWords {
		if slices.ContainsFunc(strings.Fields(k.words), func(w string) bool { return slices.Contains(words, w) }) {
			return k.kind
		}
	}
	if slices.Contains(foreignUnits, strings.ToLower(s.Unit)) {
		return "non-EEG"
	}
	return EEG
}
