package selfcheck

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"vkview/internal/fileio/text"
	"vkview/vk"
)

// version is that of the JSON format. It changes when a field goes or changes its meaning.
const version = 1

// Report is what a bug report needs, laid out as its JSON is.
type Report struct {
	Version   int            `json:"version"`
	Passed    bool           `json:"passed"`
	Program   string         `json:"program"`
	Go        string         `json:"go"`
	System    string         `json:"system"`
	Threads   int            `json:"threads"`
	Kernel    string         `json:"kernel"` // the SIMD kernel of the cpu path
	Device    *vk.DeviceInfo `json:"device"` // nil if none opens
	Validated bool           `json:"validated"`
	Limits    []vk.Limit     `json:"limits"`
	Checks    []Result       `json:"checks"`
	Tools     []Tool         `json:"tools"`
}

// Result is the outcome of one check.
type Result struct {
	Name   string `json:"name"`
	Passed bool   `json:"passed"`
	Fault  string `json:"fault,omitempty"`
}

func (r *Report) add(name string, err error) {
	result := Result{Name: name, Passed: err == nil}
	if err != nil {
		result.Fault = err.Error()
	}
	r.Checks = append(r.Checks, result)
}

// Err names the checks that failed. It is nil if none did: a missing tool is no failure.
func (r *Report) Err() error {
	var failed []string
	for _, result := range r.Checks {
		if !result.Passed {
			failed = append(failed, result.Name)
		}
	}
	switch {
	case len(failed) == 0:
		return nil
	case r.Device == nil:
		return fmt.Errorf("%s: %s", r.Checks[0].Name, r.Checks[0].Fault)
	}
	return fmt.Errorf("%d of %d checks failed: %s", len(failed), len(r.Checks), strings.Join(failed, "; "))
}

// Print writes the report as plain text, to paste.
func (r *Report) Print(w io.Writer) error {
	var page bytes.Buffer
	fmt.Fprintf(&page, "vkview\t%s, built with %s\nSystem\t%s, %d threads, %s kernel\n", r.Program, r.Go, r.System, r.Threads, r.Kernel)
	if d := r.Device; d != nil {
		fmt.Fprintf(&page, "Device\t%s, %s, %d MiB, up to %d× MSAA\n", text.Printable(d.Name), d.Type, d.MemoryBytes>>20, d.MaxSamples)
		fmt.Fprintf(&page, "Driver\t%s, Vulkan %s\n", text.Printable(d.Driver), d.Vulkan)
		fmt.Fprintf(&page, "Validation\t%s\n\nLimits\n", map[bool]string{true: "on", false: "off"}[r.Validated])
	}
	for _, limit := range r.Limits {
		fmt.Fprintf(&page, "  %s\t%.0f\n", limit.Name, limit.Value)
	}
	page.WriteString("\nChecks\n")
	for _, result := range r.Checks {
		fmt.Fprintf(&page, "  %-8s%s\n", map[bool]string{true: "ok", false: "FAILED"}[result.Passed], result.Name)
		for line := range strings.Lines(result.Fault) {
			fmt.Fprintf(&page, "            %s\n", text.Printable(strings.TrimSpace(line)))
		}
	}
	page.WriteString("\nTools\n")
	for _, tool := range r.Tools {
		if tool.Found {
			fmt.Fprintf(&page, "  found   %s\n", tool.Name)
		} else {
			fmt.Fprintf(&page, "  missing %s, for %s\n            to install it: %s\n", tool.Name, tool.For, tool.Install)
		}
	}
	if r.Passed {
		fmt.Fprintf(&page, "\nPassed: all %d checks agree with the CPU.\n", len(r.Checks))
	} else {
		page.WriteString("\nFAILED. Please paste all of this into a bug report.\n")
	}
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := page.WriteTo(columns); err != nil {
		return err
	}
	return columns.Flush()
}
