package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// falseAlarmRate is how often, at most, a winner is named among paths that are equal.
const falseAlarmRate = 0.05

// Verdict says which path is fastest at one instance count.
type Verdict struct {
	Instances   int    `json:"instances"`
	Fastest     string `json:"fastest"`     // the path with the lowest median
	Significant bool   `json:"significant"` // whether it beats every other by more than the noise
	Text        string `json:"text"`
}

// judge compares two results or more.
func judge(rivals []Result) Verdict {
	rivals = slices.SortedStableFunc(slices.Values(rivals), func(a, b Result) int { return cmp.Compare(a.Frame.Median, b.Frame.Median) })
	best := rivals[0]
	v := Verdict{Instances: best.Instances, Fastest: best.Skinning}
	// Any pair could have come out first and last, so they share the rate (Bonferroni).
	threshold := falseAlarmRate / float64(len(rivals)*(len(rivals)-1)/2)
	tied, beaten, rounds := []string{best.Skinning}, []string{}, len(best.Samples)
	for _, other := range rivals[1:] {
		rounds = min(rounds, len(other.Samples))
		if chanceOfNoise(best.roundMedians(), other.roundMedians()) < threshold {
			beaten = append(beaten, fmt.Sprintf("%.2f× as fast as %s", other.Frame.Median/best.Frame.Median, other.Skinning))
		} else {
			tied = append(tied, other.Skinning)
		}
	}
	switch {
	case rounds < 2:
		v.Text = best.Skinning + " has the lowest median, but one round cannot tell that from noise. Measure more frames."
	case len(tied) == 1:
		v.Significant, v.Text = true, fmt.Sprintf("%s is fastest, %s.", best.Skinning, list(beaten))
	case len(beaten) == 0:
		v.Text = fmt.Sprintf("the difference between %s is within the noise.", list(tied))
	default:
		v.Text = fmt.Sprintf("the difference between %s is within the noise; %s is %s.", list(tied), best.Skinning, list(beaten))
	}
	v.Text = plural(v.Instances, "instance") + ": " + v.Text
	return v
}

// conclusion is the verdict on a group of results, or the time of a path that had no rival.
func (r *Report) conclusion(group []Result) string {
	first := group[0]
	if i := slices.IndexFunc(r.Verdicts, func(v Verdict) bool { return v.Instances == first.Instances }); i >= 0 {
		return r.Verdicts[i].Text
	}
	return fmt.Sprintf("%s: %s takes %s ms a frame.", plural(first.Instances, "instance"), first.Skinning, figure(first.Frame.Median))
}

func list(items []string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
