package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"vkview/internal/fileio/files"
	"vkview/internal/fileio/text"
)

const maxReportBytes = 256 << 20

// Read opens a report that was written as JSON.
func Read(path string) (*Report, error) {
	data, err := files.Read(path, maxReportBytes)
	if err != nil {
		return nil, err
	}
	r, err := decode(text.Decode(data)) // PowerShell redirects to UTF-16
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func decode(data []byte) (*Report, error) {
	var r Report
	// A field of the wrong type does not stop the decoding, so a newer file still gives its version.
	err := json.Unmarshal(data, &r)
	switch {
	case r.Version > version:
		return nil, fmt.Errorf("the report has format version %d, and this vkview reads up to %d: upgrade it, or measure again", r.Version, version)
	case err != nil:
		return nil, fmt.Errorf("not a report from vkview bench --json: %w", err)
	case r.Version < 1 || len(r.Results) == 0:
		return nil, errors.New("not a report from vkview bench --json: it needs a version and results")
	}
	for i, result := range r.Results {
		if result.Frame.Median <= 0 {
			return nil, fmt.Errorf("result %d has no median frame time", i)
		}
		if slices.ContainsFunc(result.Samples, func(round []float64) bool { return len(round) == 0 || slices.Min(round) <= 0 }) {
			return nil, fmt.Errorf("result %d has an empty round, or a frame that took no time", i)
		}
	}
	r.makePrintable()
	return &r, nil
}

// Compare prints how each median frame time has changed since baseline. It returns an
// error if one grew by more than maxRegression (0.1 is 10%), or if none can be compared.
func (r *Report) Compare(w io.Writer, baseline *Report, maxRegression float64) error {
	if !(maxRegression >= 0) {
		return fmt.Errorf("the regression allowed must be zero or more, not %g", maxRegression)
	}
	changes := grid{"Against the baseline (median ms)", [][]string{{"instances", "path", "baseline", "now", "change", ""}}}
	add := func(result Result, cells ...string) {
		changes.Rows = append(changes.Rows, append([]string{commas(result.Instances), result.Skinning}, cells...))
	}
	var regressions []string
	matched := false
	for _, now := range slices.Concat(r.byInstances()...) {
		i := slices.IndexFunc(baseline.Results, now.sameCase)
		if i < 0 {
			add(now, "n/a", figure(now.Frame.Median))
			continue
		}
		matched = true
		before := baseline.Results[i]
		change, remark := now.Frame.Median/before.Frame.Median-1, ""
		if change > maxRegression+1e-9 { // rounding must not fail a change of just the limit
			remark = "regression"
			regressions = append(regressions, fmt.Sprintf("%s with %s is %.1f%% slower", now.Skinning, plural(now.Instances, "instance"), 100*change))
		}
		add(now, figure(before.Frame.Median), figure(now.Frame.Median), fmt.Sprintf("%+.1f%%", 100*change), remark)
	}
	for _, before := range baseline.Results {
		if !slices.ContainsFunc(r.Results, before.sameCase) {
			add(before, figure(before.Frame.Median), "n/a")
		}
	}

	var out bytes.Buffer
	changes.write(&out)
	now := r.facts()
	for i, before := range baseline.facts() {
		if before != now[i] {
			writeWrapped(&out, "Note: ", fmt.Sprintf("the baseline differs. %s: %s (now %s)", before.Name, before.Value, now[i].Value))
		}
	}
	if _, err := out.WriteTo(w); err != nil {
		return err
	}
	if !matched {
		return errors.New("the baseline has no result with the same skinning path and instance count")
	}
	if len(regressions) > 0 {
		return fmt.Errorf("past the %.4g%% regression allowed: %s", 100*maxRegression, list(regressions))
	}
	return nil
}

func (r Result) sameCase(other Result) bool {
	return r.Skinning == other.Skinning && r.Instances == other.Instances
}
