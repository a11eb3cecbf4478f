// Package clean finds bad channels and bad trains. It is not told the
// stimulation frequency; a channel whose power lies in narrow spectral lines
// counts as responding, and stays however much it stands out.
package clean

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/eegpipe/eegpipe/internal/electrode"
	"github.com/eegpipe/eegpipe/internal/robust"
	"github.com/eegpipe/eegpipe/internal/trains"
)

const (
	// denseCap is the number of channels from which neighbours are close enough to vouch for each other.
	denseCap = 16
	// maxRemovedShare bounds the channels removed for standing out; flat and saturated ones do not count.
	maxRemovedShare = 0.25
	// maxSpoiltShare is the share of trains that one flat or clipped channel may cost.
	maxSpoiltShare = 0.2
)

// Finding is one channel or train to remove.
type Finding struct {
	Index  int
	Reason string  // one word
	Figure float64 // the measure that decided
	Detail string  // the figure in a sentence
}

// Inspection is what is known about a condition's channels before any tensor is built.
type Inspection struct {
	labels []string
	trains []trains.Summary
	rate   float64
	profile
}

// Inspect measures the labelled channels, which are the first of each train, as they were recorded.
func Inspect(labels []string, summaries []trains.Summary, decimatedRate float64) *Inspection {
	return &Inspection{labels, summaries, decimatedRate, newProfile(summaries, len(labels), decimatedRate)}
}

// fault names what is wrong with a channel's raw samples in a train, or returns "".
func (in *Inspection) fault(t trains.Summary, channel int) string {
	switch hold := t.Holds[channel]; {
	case hold.Seconds >= min(1, float64(t.Decimated.RawMatrix().Cols)/in.rate/2):
		return "flat"
	case hold.Extreme:
		return "clipped"
	default:
		return ""
	}
}

// BadChannels returns the channels to remove, in their order.
func (in *Inspection) BadChannels() []Finding {
	var dead, outliers []Finding
	alive := lo.Filter(lo.Range(len(in.labels)), func(c, _ int) bool {
		f, bad := in.dead(c)
		if bad {
			dead = append(dead, f)
		}
		return !bad
	})
	if len(alive) >= 4 {
		norms := in.typical(alive)
		for _, c := range alive {
			if f, bad := in.outlier(c, alive, norms); bad && !in.responds(c) {
				outliers = append(outliers, f)
			}
		}
	}
	slices.SortStableFunc(outliers, func(a, b Finding) int { return cmp.Compare(in.unexplained(b.Index), in.unexplained(a.Index)) })
	found := append(dead, outliers[:min(len(outliers), int(maxRemovedShare*float64(len(in.labels))))]...)
	slices.SortFunc(found, func(a, b Finding) int { return a.Index - b.Index })
	return found
}

// dead finds a channel that is flat or saturated where most others are not.
func (in *Inspection) dead(c int) (Finding, bool) {
	faults := map[string]int{}
	neverMoves := lo.EveryBy(in.trains, func(t trains.Summary) bool { return in.fault(t, c) == "flat" })
	for _, t := range in.trains {
		if fault := in.fault(t, c); fault != "" && (neverMoves || !in.spoiltAsAWhole(t)) {
			faults[fault]++
		}
	}
	spoilt := faults["flat"] + faults["clipped"]
	if share := float64(spoilt) / float64(len(in.trains)); spoilt > 1 && share > maxSpoiltShare {
		reason := lo.Ternary(faults["flat"] >= faults["clipped"], "flat", "saturated")
		return Finding{c, reason, share, fmt.Sprintf("%s in %d of %d trains", reason, spoilt, len(in.trains))}, true
	}
	if typical := robust.Median(in.amplitude); in.amplitude[c] < typical/20 {
		return Finding{c, "flat", in.amplitude[c] / typical, fmt.Sprintf("its amplitude is %.2g of the typical channel's", in.amplitude[c]/typical)}, true
	}
	return Finding{}, false
}

func (in *Inspection) spoiltAsAWhole(t trains.Summary) bool {
	return 2*lo.CountBy(lo.Range(len(in.labels)), func(c int) bool { return in.fault(t, c) != "" }) > len(in.labels)
}

// norms are the medians over the channels.
type norms struct{ amplitude, unexplained, correlation float64 }

func (in *Inspection) typical(channels []int) norms {
	median := func(of func(c int) float64) float64 {
		return robust.Median(lo.Map(channels, func(c, _ int) float64 { return of(c) }))
	}
	return norms{median(func(c int) float64 { return in.amplitude[c] }), median(in.unexplained), median(in.bestCorrelation)}
}

// outlier finds a channel that does something of its own. Blinks and strong
// responses reach several channels, so they raise amplitude but not this.
func (in *Inspection) outlier(c int, alive []int, typical norms) (Finding, bool) {
	loudness := in.amplitude[c] / typical.amplitude
	if loudness > lo.Ternary(len(alive) >= denseCap, 2.0, 4.0) && in.unexplained(c) > 4*typical.unexplained {
		return Finding{c, "noisy", loudness, fmt.Sprintf("its amplitude is %.1f times the typical channel's, and no other channel shares it", loudness)}, true
	}
	if r := in.bestCorrelation(c); len(alive) >= 8 && r < 0.4 && r < typical.correlation/2 {
		return Finding{c, "disconnected", r, fmt.Sprintf("its best correlation with another channel is %.2f, where %.2f is typical", r, typical.correlation)}, true
	}
	if pops, spoilt := in.pops(c, alive); pops >= 3 && spoilt >= 2 && 50*pops >= in.windows && !in.aloneOnForehead(c) {
		return Finding{c, "popping", float64(pops), fmt.Sprintf("it jumps alone in %d of %d seconds", pops, in.windows)}, true
	}
	return Finding{}, false
}

// aloneOnForehead reports whether blinks could show on this channel and on no other.
func (in *Inspection) aloneOnForehead(c int) bool {
	frontal := func(label string) bool {
		position, known := electrode.Standard(label)
		return known && position[1] > 0.7
	}
	return frontal(in.labels[c]) && lo.CountBy(in.labels, frontal) == 1
}

// BadTrains returns the trains to drop, judged on the channels that stay.
func (in *Inspection) BadTrains(channels []int) []Finding {
	logEnergies := lo.Map(in.trains, func(t trains.Summary, _ int) float64 {
		return math.Log(lo.SumBy(channels, func(c int) float64 { return energy(t.Decimated.RawRowView(c)) }) + math.SmallestNonzeroFloat64)
	})
	typical, spread := robust.Median(logEnergies), robust.Spread(logEnergies)
	var found []Finding
	for n, t := range in.trains {
		excess := logEnergies[n] - typical
		if c, faulty := lo.Find(channels, func(c int) bool { return in.fault(t, c) != "" }); faulty {
			fault, seconds := in.fault(t, c), t.Holds[c].Seconds
			found = append(found, Finding{n, fault, seconds, fmt.Sprintf("%s is %s for %.2f s", in.labels[c], fault, seconds)})
		} else if excess > math.Log(5) && excess > 3*spread {
			ratio := math.Exp(min(excess, 700))
			found = append(found, Finding{n, "high energy", ratio, fmt.Sprintf("its energy is %.1f times the typical train's", ratio)})
		}
	}
	return found
}
