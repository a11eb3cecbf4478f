package main

import (
	"cmp"
	"fmt"
	"log/slog"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/samber/lo"

	"github.com/eegpipe/eegpipe/internal/names"
	"github.com/eegpipe/eegpipe/internal/result"
	"github.com/eegpipe/eegpipe/pipeline"
)

// runView is what the terminal shows of a run.
type runView struct {
	*console
	dryRun   bool
	progress *progress
	noted    int
	reported map[string]bool // the causes of failure that were shown
}

func count(s *pipeline.Study, status pipeline.Status) int {
	return lo.CountBy(s.Tasks, func(t pipeline.Task) bool { return t.Status == status })
}

func volunteer(t pipeline.Task) string {
	return result.ID{Subject: t.Subject, Session: t.Session}.Volunteer()
}

func title(t pipeline.Task) string {
	return strings.Join(lo.Compact([]string{volunteer(t), t.Condition, t.Analysis}), " ")
}

func fields(t pipeline.Task) []slog.Attr {
	return []slog.Attr{
		slog.String("subject", t.Subject), slog.String("session", t.Session), slog.String("condition", t.Condition),
		slog.String("analysis", t.Analysis), slog.String("status", string(t.Status)), slog.String("reason", t.Reason),
	}
}

func (v *runView) planned(s *pipeline.Study) {
	v.showNotes(s)
	v.reported = map[string]bool{}
	var reasons []string
	for _, t := range s.Tasks {
		switch t.Status {
		case pipeline.Failed:
			v.showFailure(t)
		case pipeline.Pending:
			reasons = append(reasons, t.Reason)
		}
	}
	message := fmt.Sprintf("%d to compute", len(reasons))
	if counts := lo.CountValues(reasons); len(reasons) > 0 {
		message += " (" + strings.Join(lo.Map(lo.Uniq(reasons), func(why string, _ int) string { return fmt.Sprintf("%s: %d", why, counts[why]) }), "; ") + ")"
	}
	v.info(fmt.Sprintf("%s: %s, %d up to date", names.Count(len(s.Tasks), "result"), message, count(s, pipeline.UpToDate)),
		slog.Int("pending", len(reasons)), slog.Int("up_to_date", count(s, pipeline.UpToDate)), slog.Int("failed", count(s, pipeline.Failed)))
	v.progress = v.begin("analysing", lo.Ternary(v.dryRun, 0, len(reasons)))
}

func (v *runView) finished(t pipeline.Task) {
	if t.Status == pipeline.Failed {
		v.showFailure(t)
		v.progress.step(title(t)+": failed", fields(t)...)
		return
	}
	v.progress.step(fmt.Sprintf("%s: rank %d", title(t), len(t.PeakHz)), append(fields(t), slog.Int("rank", len(t.PeakHz)), slog.String("directory", t.Dir))...)
}

// showFailure gives a cause that several tasks share once, except to a program.
func (v *runView) showFailure(t pipeline.Task) {
	if key := volunteer(t) + t.Condition + t.Err.Error(); !v.reported[key] || v.json != nil {
		v.reported[key] = true
		v.fail(title(t)+": "+t.Err.Error(), fields(t)...)
	}
}

func (v *runView) showNotes(s *pipeline.Study) {
	for _, note := range s.Notes[v.noted:] {
		v.warn(note)
	}
	v.noted = len(s.Notes)
}

func (v *runView) stop() {
	if v.progress != nil {
		v.progress.finish()
	}
}

func (v *runView) close(s *pipeline.Study) error {
	v.showNotes(s)
	if v.dryRun {
		return v.table(planTable(s))
	}
	if err := v.table(resultTable(s)); err != nil {
		return err
	}
	_, err := fmt.Fprintf(v.out, "\n%d computed, %d up to date, %d failed. The results are in %s; open %s\n",
		count(s, pipeline.Computed), count(s, pipeline.UpToDate), count(s, pipeline.Failed),
		names.Printable(s.Output), names.Printable(filepath.Join(s.Output, "index.html")))
	return err
}

func taskTable(s *pipeline.Study, header []string, cells func(pipeline.Task) []string) [][]string {
	rows := [][]string{append([]string{"volunteer", "condition", "analysis"}, header...)}
	for _, t := range s.Tasks {
		rows = append(rows, append([]string{volunteer(t), cmp.Or(t.Condition, "(all)"), t.Analysis}, cells(t)...))
	}
	return rows
}

func resultTable(s *pipeline.Study) [][]string {
	const shown = 8
	return taskTable(s, []string{"rank", "peak frequencies (Hz)"}, func(t pipeline.Task) []string {
		if t.Status == pipeline.Failed {
			return []string{"-", "failed"}
		}
		peaks := lo.Map(t.PeakHz, func(hz float64, _ int) string { return fmt.Sprintf("%5.2f", hz) })
		if len(peaks) > shown {
			peaks = append(peaks[:shown], "…")
		}
		return []string{strconv.Itoa(len(t.PeakHz)), strings.Join(peaks, " ")}
	})
}

func planTable(s *pipeline.Study) [][]string {
	return taskTable(s, []string{"trains", "tensor", "memory", "state"}, func(t pipeline.Task) []string {
		cells := slices.Repeat([]string{"-"}, 3)
		if t.Shape != nil {
			cells = []string{strconv.Itoa(t.Shape[len(t.Shape)-1]), shapeText(t.Shape), lo.Ternary(t.Memory > 0, humanize.IBytes(uint64(t.Memory)), "-")}
		}
		return append(cells, map[pipeline.Status]string{
			pipeline.Pending: "to compute: " + t.Reason, pipeline.UpToDate: string(t.Status), pipeline.Failed: fmt.Sprint("would fail: ", t.Err),
		}[t.Status])
	})
}

func shapeText(shape []int) string {
	return strings.Join(lo.Map(shape, func(size, _ int) string { return strconv.Itoa(size) }), " × ")
}
