package pipeline

import (
	"github.com/samber/lo"

	"github.com/eegpipe/eegpipe/internal/output"
)

// checkOutput refuses a folder of a later release, and a new one in which the user's own files are in the way.
func (r *run) checkOutput() error {
	manifest, err := output.ReadManifest(r.output)
	if manifest != nil || err != nil {
		return err
	}
	return output.CheckPlaces(r.output, r.config.Path)
}

// publish brings the manifest and the study's tables up to date.
func (r *run) publish() (*output.Manifest, error) {
	settings, err := r.config.YAML(r.output)
	if err != nil {
		return nil, err
	}
	manifest := &output.Manifest{Config: settings}
	return manifest, r.store.Exclusively(func() error {
		earlier, err := output.ReadManifest(r.output)
		if err != nil {
			return err
		}
		manifest.Entries = r.entries(lo.FromPtr(earlier).Entries)
		rows, err := manifest.Rows(r.output)
		if err == nil {
			err = output.WriteManifest(r.store, manifest, r.config.Path)
		}
		if err != nil {
			return err
		}
		return output.WriteTables(r.store, rows, settings)
	})
}

// entries lists what this run asks for, and what else of the config's earlier
// runs have asked for. Failures that other runs and shards met stay on record.
func (r *run) entries(earlier []output.Entry) []output.Entry {
	var entries []output.Entry
	byDir := lo.KeyBy(earlier, func(e output.Entry) string { return e.Dir })
	for _, j := range r.jobs {
		for _, t := range j.tasks {
			entry := t.entry
			before, listed := byDir[entry.Dir]
			if !j.mine && t.Status == Pending && before.Key == entry.Key {
				entry.Error = before.Error
			}
			if j.wanted || listed || t.Status == UpToDate {
				entries = append(entries, entry)
			}
		}
	}
	return entries
}
