package pipeline

import (
	"fmt"
	"runtime"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/samber/lo"

	"github.com/eegpipe/eegpipe/internal/analysis"
	"github.com/eegpipe/eegpipe/internal/config"
)

// baseMemory is what the program takes with no job running.
const baseMemory = 24 << 20

// need returns the bytes that some tasks of one job take together.
func (r *run) need(j *job, tasks ...*task) int64 {
	return analysis.Memory(j.Job, lo.Map(tasks, func(t *task, _ int) config.Analysis { return t.settings.Analysis }), runtime.GOMAXPROCS(0))
}

// fitMemory refuses the tasks that would not fit even alone.
func (r *run) fitMemory() {
	for _, j := range r.mine() {
		for _, t := range j.tasks {
			if t.Status == Failed {
				continue
			}
			// Whole mebibytes, so that the figure in the message is enough when it is given back.
			t.Memory = (baseMemory + r.need(j, t) + 1<<20 - 1) >> 20 << 20
			if t.Status == Pending && t.Memory > r.Memory {
				t.fail(fmt.Errorf("%s: the analysis needs about %d MiB of memory, and the limit is %s; allow more with --memory, or use fewer bins or shorter trains",
					j.Files(), t.Memory>>20, humanize.IBytes(uint64(r.Memory))))
			}
		}
	}
}

// batch is tasks that share one reading of their job's trains.
type batch struct {
	*job
	tasks []*task
}

// batches returns the pending work, and how many batches fit into memory at once.
func (r *run) batches() (all []batch, atOnce int) {
	for _, j := range r.jobs {
		tasks := j.pending()
		if len(tasks) == 0 {
			continue
		}
		for _, part := range lo.Chunk(tasks, lo.Ternary(baseMemory+r.need(j, tasks...) <= r.Memory, len(tasks), 1)) {
			all = append(all, batch{j, part})
		}
	}
	needs, used := lo.Map(all, func(b batch, _ int) int64 { return r.need(b.job, b.tasks...) }), int64(baseMemory)
	slices.Sort(needs)
	for _, need := range slices.Backward(needs) {
		if used += need; used <= r.Memory {
			atOnce++
		}
	}
	return all, max(atOnce, 1)
}
