// Package locate finds a study's recordings and the tables beside them.
package locate

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/eegpipe/eegpipe/internal/names"
	"github.com/eegpipe/eegpipe/internal/textfile"
)

const (
	maxRecordings = 100_000
	maxEntries    = 5_000_000 // files and folders looked at
)

// Recording is a file, with what its path says about it.
type Recording struct {
	Path             string
	Root             string // the folder that it was found under
	Name             string // the path from Root, with forward slashes
	Subject, Session string

	// A pattern's {condition}, {hz} and {ratio}.
	Condition string
	Hz, Ratio float64
}

// NamesCondition reports whether the path says which condition the file holds.
func (r Recording) NamesCondition() bool { return r.Condition != "" || r.Hz > 0 || r.Ratio > 0 }

// Find returns the recordings in the folders, files and patterns, which start
// from dir and use forward slashes. Each must give at least one.
func Find(dir string, patterns []string) ([]Recording, error) {
	var all []Recording
	seen := map[string]bool{}
	for _, text := range patterns {
		found, err := find(dir, text)
		if err != nil {
			return nil, err
		}
		for _, r := range found {
			// Two volunteers may link to one file; one volunteer must not get it twice.
			if id := r.Subject + "\x00" + realPath(r.Path); !seen[id] {
				seen[id], all = true, append(all, r)
			}
		}
		if len(all) > maxRecordings {
			return nil, fmt.Errorf("%q brings the study past the limit of %d recordings", text, maxRecordings)
		}
	}
	slices.SortStableFunc(all, func(a, b Recording) int {
		return cmp.Or(names.Compare(a.Subject, b.Subject), names.Compare(a.Session, b.Session), names.Compare(a.Name, b.Name))
	})
	return all, nil
}

func find(dir, text string) ([]Recording, error) {
	p, err := parsePattern(dir, text)
	if info, statErr := os.Stat(resolve(dir, text)); statErr == nil && info.IsDir() {
		p, err = parsePattern(resolve(dir, text), "**")
	}
	if err != nil {
		return nil, err
	}
	var found []Recording
	w := walker{visit: func(name string) {
		file := filepath.Join(p.root, filepath.FromSlash(name))
		if fields := p.match(name); fields != nil && (!strings.HasSuffix(p.rest, "*") || looksLikeEDF(file)) {
			found = append(found, describe(p, file, name, fields))
		}
	}}
	if err := w.walk(p.root, "", p.depth, nil); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("looking for %q: %w", text, err)
	}
	if len(found) == 0 {
		where, _ := filepath.Abs(p.root)
		return nil, fmt.Errorf("%q matches no EDF or BDF file (looked in %s)", text, where)
	}
	return found, nil
}

// looksLikeEDF goes by the extension, and else by the first bytes.
func looksLikeEDF(file string) bool {
	if ext := strings.ToLower(filepath.Ext(file)); ext == ".edf" || ext == ".bdf" {
		return true
	}
	f, err := os.Open(file)
	if err != nil {
		return false
	}
	defer f.Close()
	var header [256]byte
	_, err = io.ReadFull(f, header[:])
	return err == nil && !slices.Contains(header[:], '\n') && slices.Contains([]string{"0       ", "\xffBIOSEMI"}, string(header[:8]))
}

var (
	subjectLabel = regexp.MustCompile(`(?i)(?:^|[/_])sub-([^/_.]+)`)
	sessionLabel = regexp.MustCompile(`(?i)(?:^|[/_])ses-([^/_.]+)`)
	ownFolder    = regexp.MustCompile(`(?i)^[^/]*\{(hz|ratio|condition|session)\}`)
)

func describe(p pattern, file, name string, fields map[string]string) Recording {
	label := func(entity *regexp.Regexp) string {
		if found := entity.FindAllStringSubmatch(filepath.Base(p.root)+"/"+name, -1); found != nil {
			return found[len(found)-1][1]
		}
		return ""
	}
	folder, _, nested := strings.Cut(name, "/")
	if !nested || ownFolder.MatchString(p.rest) {
		folder = ""
	}
	r := Recording{
		Path: file, Root: p.root, Name: name, Condition: fields["condition"],
		Subject: cmp.Or(strings.TrimPrefix(fields["subject"], "sub-"), label(subjectLabel), folder, stem(path.Base(name))),
		Session: cmp.Or(strings.TrimPrefix(fields["session"], "ses-"), label(sessionLabel)),
	}
	// A number that is absent stays 0. File names often write 7.5 as 7p5.
	r.Hz, _ = textfile.ParseNumber(strings.Replace(strings.ToLower(fields["hz"]), "p", ".", 1))
	r.Ratio, _ = textfile.ParseNumber(strings.Replace(strings.ToLower(fields["ratio"]), "p", ".", 1))
	return r
}

func stem(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }

func realPath(file string) string {
	if resolved, err := filepath.EvalSymlinks(file); err == nil {
		file = resolved
	}
	if absolute, err := filepath.Abs(file); err == nil {
		file = absolute
	}
	return file
}
