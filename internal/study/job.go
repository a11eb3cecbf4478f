package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/eegpipe/eegpipe/internal/channel"
	"github.com/eegpipe/eegpipe/internal/config"
	"github.com/eegpipe/eegpipe/internal/electrode"
	"github.com/eegpipe/eegpipe/internal/filter"
	"github.com/eegpipe/eegpipe/internal/names"
	"github.com/eegpipe/eegpipe/internal/result"
	"github.com/eegpipe/eegpipe/internal/trains"
)

// planJob turns one condition's marks into a job.
func (p *planner) planJob(id result.ID, marks []mark) *Job {
	job, c := &Job{ID: id}, marks[0].Condition
	job.Condition = c.Name
	hz, ratio := c.Hz, c.Ratio
	if alpha := lo.FromPtr(id.AlphaHz); alpha > 0 && hz > 0 {
		ratio = tidy(hz / alpha)
	} else if alpha > 0 {
		hz = tidy(ratio * alpha)
	}
	job.StimulationHz, job.AlphaRatio = lo.EmptyableToPtr(hz), lo.EmptyableToPtr(ratio)
	if hz == 0 && ratio > 0 {
		job.Warnings = append(job.Warnings, "the stimulation frequency is unknown, because the volunteer's alpha frequency is; give alpha_hz in the participants table")
	}
	files := lo.Uniq(lo.Map(marks, func(m mark, _ int) *recording { return m.in }))
	if broken, found := lo.Find(files, func(r *recording) bool { return r.err != nil }); found {
		job.Err = broken.err
		return job
	}
	for _, r := range files {
		job.Warnings = append(job.Warnings, r.warnings...)
	}
	if other, found := lo.Find(marks, func(m mark) bool { return m.Condition != c }); found {
		job.Err = fmt.Errorf("%s: the conditions named %q have different frequencies; give each its own name", other.in.Name, c.Name)
		return job
	}
	err := job.joinChannels(files, p.Channels, p.Filter)
	if err == nil {
		err = job.cut(marks, files, p.Trains, p.Cleaning.Trains)
	}
	if err == nil {
		err = CheckTrainCount(len(job.Trains), job.Dropped, p.Rank)
	}
	if err != nil {
		job.Err = fmt.Errorf("%s: %w", job.Files(), err)
	}
	return job
}

// tidy takes the rounding noise off a product or ratio of decimal numbers.
func tidy(x float64) float64 { return math.Round(x*1e9) / 1e9 }

// Files names the job's recordings, for a message.
func (j *Job) Files() string {
	const most = 3
	list := strings.Join(lo.Map(j.Sources[:min(most, len(j.Sources))], func(s trains.Source, _ int) string { return s.Name }), ", ")
	if len(j.Sources) > most {
		list += fmt.Sprintf(" and %d more", len(j.Sources)-most)
	}
	return list
}

// CheckTrainCount refuses fewer trains than the choice of a rank needs.
func CheckTrainCount(count int, dropped []result.DroppedTrain, rank config.Rank) error {
	needed := lo.Ternary(rank.Fixed > 0, 2, 4)
	if count >= needed {
		return nil
	}
	advice := "trains.window cuts a long train into several"
	if len(dropped) > 0 {
		advice = fmt.Sprintf("%d were dropped, the first at %.6g s because %s", len(dropped), dropped[0].OnsetS, dropped[0].Detail)
	}
	return fmt.Errorf("too few trains: %d, and it takes %d to %s; %s", count, needed, lo.Ternary(rank.Fixed > 0, "decompose them", "estimate the model order"), advice)
}

// joinChannels finds the channels that all files have, in the order of the first.
func (j *Job) joinChannels(files []*recording, settings config.Channels, band config.Filter) error {
	first := files[0].channels
	j.Sources = lo.Map(files, func(r *recording, _ int) trains.Source { return trains.Source{File: r.file} })
	j.Rate, j.Average = first.Rate, settings.Reference[0] == config.Average
	find := func(l channel.List, key string) (channel.Channel, bool) {
		return lo.Find(l, func(c channel.Channel) bool { return c.Key == key })
	}
	add := func(own func(file channel.Choice) channel.Channel) {
		j.Labels = append(j.Labels, own(first).Name)
		for i, r := range files {
			c, s := own(r.channels), &j.Sources[i]
			s.Signals, s.Scales = append(s.Signals, c.Number), append(s.Scales, c.Scale(settings.Unit))
		}
	}
	var partial []string
	for _, r := range files {
		if r.channels.Rate != j.Rate {
			return fmt.Errorf("%s is sampled at %g Hz and %s at %g Hz, so their trains cannot be pooled", files[0].Name, j.Rate, r.Name, r.channels.Rate)
		}
		j.LeftOut = append(j.LeftOut, r.channels.LeftOut...)
	}
	for _, c := range lo.UniqBy(lo.FlatMap(files, func(r *recording, _ int) []channel.Channel { return r.channels.Analysed }), func(c channel.Channel) string { return c.Key }) {
		if lacking, found := lo.Find(files, func(r *recording) bool { _, has := find(r.channels.Analysed, c.Key); return !has }); found {
			j.LeftOut, partial = append(j.LeftOut, channel.Omission{Label: c.Name, Reason: "not in " + lacking.Name}), append(partial, c.Name)
			continue
		}
		add(func(file channel.Choice) channel.Channel { own, _ := find(file.Analysed, c.Key); return own })
		if position, known := files[0].positions[c.Key]; known {
			j.Positions = lo.Assign(j.Positions, map[string]electrode.Position{c.Name: position})
		}
	}
	j.LeftOut = lo.UniqBy(j.LeftOut, func(o channel.Omission) string { return o.Label })
	if j.Analysed = len(j.Labels); j.Analysed == 0 {
		return fmt.Errorf("the files have no channel in common; %s has %s", files[0].Name, names.List(first.Analysed.Names()))
	}
	if len(partial) > 0 {
		j.Warnings = append(j.Warnings, "these channels are left out because not every file has them in use: "+names.List(partial))
	}
	for i, c := range first.Reference {
		if !slices.Contains(j.Labels, c.Name) {
			add(func(file channel.Choice) channel.Channel { return file.Reference[i] })
		}
		j.Reference = append(j.Reference, slices.Index(j.Labels, c.Name))
	}
	var err error
	j.Filter, err = filter.NewDesign(j.Rate, band.Low, band.High)
	return err
}
