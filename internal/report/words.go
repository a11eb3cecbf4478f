package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/eegpipe/eegpipe/internal/names"
	"github.com/eegpipe/eegpipe/internal/result"
	"github.com/eegpipe/eegpipe/modelorder"
)

// brief writes a value to so many significant digits, but keeps all before the point.
func brief(digits int, x float64) string {
	text := strconv.FormatFloat(x, 'g', digits, 64)
	if size := math.Abs(x); size >= 1 && size < 1e7 && strings.Contains(text, "e") {
		text = strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strings.Replace(text, "-", "−", 1)
}

func hertz(hz float64) string { return brief(4, hz) + "\u00a0Hz" }

func percent(share float64) string { return brief(3, 100*share) + "\u00a0%" }

func pValue(p float64) string {
	if p < 1e-4 {
		return "p\u00a0<\u00a00.0001"
	}
	return "p\u00a0=\u00a0" + brief(2, p)
}

// span writes the range of one or more values, or the one value that all have.
func span(values []float64) string {
	return strings.Join(lo.Uniq([]string{brief(4, slices.Min(values)), brief(4, slices.Max(values))}), "–")
}

// estimators are the six methods, in the order in which they are shown.
var estimators = []modelorder.Method{modelorder.LaRGE, modelorder.LaRGEPF, modelorder.AIC, modelorder.MDL, modelorder.NDAIC, modelorder.NDMDL}

var methodNames = map[modelorder.Method]string{
	modelorder.LaRGE: "LaRGE", modelorder.LaRGEPF: "LaRGE-PF",
	modelorder.AIC: "AIC", modelorder.MDL: "MDL", modelorder.NDAIC: "N-D AIC", modelorder.NDMDL: "N-D MDL",
	modelorder.One: "the fallback to rank 1", modelorder.MaxPESDR: "the largest PESDR", "fixed": "the settings",
}

func methodName(method string) string { return cmp.Or(methodNames[modelorder.Method(method)], method) }

// conditionName spaces out a name that was made from a frequency or a ratio, and leaves any other as it is.
func conditionName(id result.ID) string {
	if hz := names.Number(lo.FromPtr(id.StimulationHz)); id.Condition == hz+"Hz" {
		return hz + " Hz"
	}
	if ratio := names.Number(lo.FromPtr(id.AlphaRatio)); id.Condition == ratio+"alpha" {
		return ratio + " ×\u00a0α"
	}
	return id.Condition
}

var labelMeanings = map[string]string{
	result.Stimulus: "at the stimulation frequency",
	result.Harmonic: "at a multiple of the stimulation frequency",
	result.Alpha:    "in the range of the alpha rhythm",
	result.Theta:    "in the theta band",
	result.Artifact: "broad in frequency, and on one electrode or in one train",
}

// diagnostic is one measure of a model, and what it means.
type diagnostic struct{ Name, Value, Meaning string }

func diagnostics(m result.Model) []diagnostic {
	all := []diagnostic{{
		"Explained energy", percent(m.ExplainedEnergy),
		fmt.Sprintf("The share of the tensor that the components account for; the relative error is %s. Noise is meant to stay out, so a low share is no fault.", brief(3, m.RelativeError)),
	}}
	if c := m.CoreConsistency; c != nil && m.Rank > 1 {
		all = append(all, diagnostic{
			"Core consistency", lo.Ternary(*c < 0, "under 0\u00a0%", percent(*c/100)),
			"Near 100\u00a0% the components are separate sources. Under 50\u00a0% they mix, or there are too many.",
		})
	}
	if m.Stability != nil {
		all = append(all, diagnostic{
			"Stability", fmt.Sprintf("%.2f", *m.Stability),
			"How alike the components of the odd and of the even trains are, from 0 to 1. Under 0.5 they do not repeat.",
		})
	}
	return all
}
