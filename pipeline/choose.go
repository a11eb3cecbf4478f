package pipeline

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/eegpipe/eegpipe/internal/names"
)

// choose marks the jobs that the options ask for.
func (r *run) choose() error {
	subjects := lo.Uniq(lo.Map(r.jobs, func(j *job, _ int) string { return j.Subject }))
	asked, err := resolve(r.Subjects, subjects, "volunteer", func(label string) []string {
		if i := names.FindSubject(label, subjects); i >= 0 {
			return subjects[i : i+1]
		}
		return nil
	})
	if err != nil {
		return err
	}
	wanted := lo.Filter(r.jobs, func(j *job, _ int) bool { return slices.Contains(asked, j.Subject) })
	conditions := func(keep func(*job) bool) []string {
		return lo.Uniq(lo.FilterMap(wanted, func(j *job, _ int) (string, bool) { return j.Condition, j.Condition != "" && keep(j) }))
	}
	all := conditions(func(*job) bool { return true })
	asked, err = resolve(r.Conditions, all, "condition", func(text string) []string { return conditions(func(j *job) bool { return j.isCalled(text) }) })
	// Where no condition could be found, the jobs' own errors say more.
	if err != nil && len(all) > 0 {
		return err
	}
	wanted = lo.Filter(wanted, func(j *job, _ int) bool { return j.Condition == "" || slices.Contains(asked, j.Condition) })
	deal(wanted, r.Shard, r.Shards)
	return nil
}

// resolve returns the names that the user's texts stand for: all of them if there are no texts.
func resolve(texts, all []string, kind string, find func(text string) []string) ([]string, error) {
	if len(texts) == 0 {
		return all, nil
	}
	var chosen []string
	for _, text := range texts {
		// A name may hold a comma itself, so the whole text comes before its parts.
		for _, part := range lo.Ternary(len(find(text)) > 0, []string{text}, strings.Split(text, ",")) {
			found := lo.Ternary(slices.Contains(all, part), []string{part}, find(part))
			if len(found) == 0 {
				return nil, fmt.Errorf("there is no %s %q; there are %s", kind, part, names.List(all))
			}
			chosen = append(chosen, found...)
		}
	}
	return chosen, nil
}

func (j *job) isCalled(text string) bool {
	hz, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(names.Fold(text), "hz")), 64)
	return names.Fold(text) == names.Fold(j.Condition) || err == nil && j.StimulationHz != nil && math.Abs(hz-*j.StimulationHz) < 1e-6
}

// deal hands out the jobs, largest first, to and fro along the shards. So the
// shards get the same number to within one, and about the same amount of samples.
// It does not look at what is done already, which shards would see differently.
func deal(jobs []*job, shard, shards int) {
	samples := func(j *job) int64 { return int64(j.Length) * int64(len(j.Trains)) * int64(len(j.Labels)) }
	for i, j := range slices.SortedStableFunc(slices.Values(jobs), func(a, b *job) int { return cmp.Compare(samples(b), samples(a)) }) {
		place := i % shards
		if i/shards%2 == 1 {
			place = shards - 1 - place
		}
		j.wanted, j.mine = true, place+1 == shard
	}
}
