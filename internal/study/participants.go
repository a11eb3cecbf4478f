package study

import (
	"fmt"

	"github.com/eegpipe/eegpipe/internal/names"
	"github.com/eegpipe/eegpipe/internal/table"
)

// participants holds each listed volunteer's alpha frequency, 0 where the table gives none.
type participants struct {
	labels []string
	alphas []float64

	hasColumn bool
}

func readParticipants(path string) (participants, error) {
	var p participants
	if path == "" {
		return p, nil
	}
	t, err := table.Read(path, "participant_id")
	if err != nil {
		return p, err
	}
	p.hasColumn = t.Has("alpha_hz")
	seen := map[string]float64{}
	for _, row := range t.Rows {
		label := row.Text("participant_id")
		hz, given, err := row.Number("alpha_hz")
		switch earlier, twice := seen[names.SubjectKey(label)]; {
		case label == "":
			continue
		case err != nil:
			return p, err
		case given && (hz < 2 || hz > 30):
			return p, fmt.Errorf("%s: line %d: alpha_hz is %g, which is no alpha frequency; write n/a where it is unknown", path, row.Line, hz)
		case twice && earlier != hz:
			return p, fmt.Errorf("%s: line %d: %q is listed twice, with different alpha frequencies", path, row.Line, label)
		}
		seen[names.SubjectKey(label)] = hz
		p.labels, p.alphas = append(p.labels, label), append(p.alphas, hz)
	}
	return p, nil
}

func (p participants) alpha(subject string) float64 {
	if i := names.FindSubject(subject, p.labels); i >= 0 {
		return p.alphas[i]
	}
	return 0
}
