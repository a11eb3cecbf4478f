package result

import (
	"bytes"
	"cmp"
	"encoding/json"
	"path"
	"regexp"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/eegpipe/eegpipe/internal/cmat"
	"github.com/eegpipe/eegpipe/internal/matfile"
	"github.com/eegpipe/eegpipe/internal/npy"
	"github.com/eegpipe/eegpipe/internal/tsv"
)

// File is one file of a result, named with forward slashes from the result's folder.
type File struct {
	Name string
	Data []byte
}

const (
	loadingsFile = "loadings.tsv"
	npzFile      = "factors.npz"
	matFile      = "factors.mat"
)

var (
	modelDirectory = regexp.MustCompile(`^rank-\d+/$`)
	modelFile      = regexp.MustCompile(`^((loadings|channel|frequency|time|train|mode\d+)\.tsv|factors\.(npz|mat))$`)
)

// IsFileName reports whether some result could have a file of this name.
func IsFileName(name string) bool {
	dir, base := path.Split(name)
	return name == JSONFile || name == PageFile || modelDirectory.MatchString(dir) && modelFile.MatchString(base)
}

// FileNames lists the files that Files returns.
func (r *Result) FileNames() []string {
	var all []string
	for _, m := range r.Models {
		for _, name := range append(lo.Map(r.Modes, func(mode string, _ int) string { return mode + ".tsv" }), loadingsFile, npzFile, matFile) {
			all = append(all, m.Directory+"/"+name)
		}
	}
	return append(all, JSONFile)
}

// Files encodes the result, all but its page. It fails rather than write a NaN.
func (r *Result) Files() ([]File, error) {
	var contents [][]byte
	for _, m := range r.Models {
		for mode := range r.Modes {
			contents = append(contents, r.signatureTable(m.Signatures, mode))
		}
		var npz, mat bytes.Buffer
		arrays := r.arrays(m)
		if err := cmp.Or(npy.WriteArchive(&npz, arrays), matfile.Write(&mat, arrays)); err != nil {
			return nil, err
		}
		contents = append(contents, loadingsTable(m), npz.Bytes(), mat.Bytes())
	}
	text, err := json.MarshalIndent(r.withoutNilLists(), "", " ")
	if err != nil {
		return nil, err
	}
	return lo.ZipBy2(r.FileNames(), append(contents, append(text, '\n')), func(name string, data []byte) File { return File{name, data} }), nil
}

// withoutNilLists spares scripts a null where they expect a list.
func (r *Result) withoutNilLists() Result {
	c := *r
	c.Channels, c.LeftOutChannels, c.RemovedChannels = orEmpty(c.Channels), orEmpty(c.LeftOutChannels), orEmpty(c.RemovedChannels)
	c.Trains, c.DroppedTrains = orEmpty(c.Trains), orEmpty(c.DroppedTrains)
	c.EarlierEstimates, c.Warnings, c.Models = orEmpty(c.EarlierEstimates), orEmpty(c.Warnings), slices.Clone(c.Models)
	for i := range c.Models {
		c.Models[i].Warnings = orEmpty(c.Models[i].Warnings)
	}
	return c
}

func orEmpty[T any](list []T) []T { return append([]T{}, list...) }

// ComponentColumns are the columns of Component.Cells.
var ComponentColumns = []string{"loading", "peak_hz", "peak_channel", "label", "stability"}

// Cells returns a component as part of a table's row.
func (c Component) Cells() []string {
	return []string{tsv.Number(c.Loading), tsv.Optional(c.PeakHz), tsv.Text(c.PeakChannel), tsv.Text(c.Label), tsv.Optional(c.Stability)}
}

func loadingsTable(m Model) []byte {
	rows := [][]string{append([]string{"component"}, ComponentColumns...)}
	for i, c := range m.Components {
		rows = append(rows, append([]string{strconv.Itoa(i + 1)}, c.Cells()...))
	}
	return tsv.Encode(rows)
}

func (r *Result) arrays(m Model) []npy.Array {
	matrix := func(name string, f *cmat.Matrix) npy.Array {
		return npy.Array{Name: name, Shape: []int{f.Rows, f.Cols}, Complex: f.Data}
	}
	arrays := []npy.Array{
		{Name: "norm", Real: []float64{r.Norm}},
		{Name: "loadings", Shape: []int{m.Rank}, Real: lo.Map(m.Components, func(c Component, _ int) float64 { return c.Loading })},
	}
	for mode, name := range r.Modes {
		factor, axis := m.Signatures.Factors[mode], m.Signatures.Axes[mode]
		if name == ChannelMode && m.Signatures.Whitened != nil {
			arrays, factor = append(arrays, matrix("channel_pattern", factor)), m.Signatures.Whitened
		}
		arrays = append(arrays, matrix(name, factor))
		if name == ChannelMode {
			arrays = append(arrays, npy.Array{Name: "channel_labels", Shape: []int{len(axis)}, Text: r.Channels})
		} else {
			arrays = append(arrays, npy.Array{Name: cmp.Or(axisNames[name], name+"_number"), Shape: []int{len(axis)}, Real: axis})
		}
	}
	return arrays
}
