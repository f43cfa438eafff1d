package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vkview/internal/app/selfcheck"
	"vkview/internal/fileio/text"
	"vkview/vk"
)

// deviceList is what `devices --json` prints.
type deviceList struct {
	Version int             `json:"version"`
	Devices []vk.DeviceInfo `json:"devices"`
}

func devicesCommand() *cobra.Command {
	var asJSON, check bool
	var options vk.Options
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "list the Vulkan devices, or check one",
		Long: "Lists the Vulkan devices. A star marks the one that would be used. With --check, draws built-in scenes\n" +
			"through every skinning path and pass of that device, holds them against the CPU's answers, and prints\n" +
			"a report to paste into a bug report. It exits 1 on a wrong result.",
		Example: "  vkview devices\n  vkview devices --check --device discrete",
		Args:    cobra.NoArgs,
		RunE: doing(func(cmd *cobra.Command, _ []string) error {
			if check {
				return checkDevice(cmd, options, asJSON)
			}
			devices, err := vk.Devices(options)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), deviceList{Version: 1, Devices: devices})
			}
			return printDevices(cmd.OutOrStdout(), devices)
		}),
	}
	group(cmd, "Output", func(f *pflag.FlagSet) {
		f.BoolVar(&check, "check", false, "test the device, and list its limits and the missing tools")
		f.BoolVar(&asJSON, "json", false, "print JSON")
	})
	group(cmd, "Device", func(f *pflag.FlagSet) { deviceFlags(f, &options) })
	return cmd
}

func checkDevice(cmd *cobra.Command, options vk.Options, asJSON bool) error {
	report, err := selfcheck.Run(cmd.Context(), selfcheck.Options{Device: options.Device, Validate: options.Validate, Program: programVersion(), Progress: cmd.ErrOrStderr()})
	if err != nil {
		return err
	}
	return cmp.Or(printReport(cmd.OutOrStdout(), report, asJSON), report.Err())
}

func printDevices(w io.Writer, devices []vk.DeviceInfo) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\tname\ttype\tVulkan\tmemory\tMSAA\tdriver")
	for _, d := range devices {
		mark := " "
		if d.Chosen {
			mark = "*"
		}
		fmt.Fprintf(table, "%s %d\t%s\t%s\t%s\t%d MiB\t%d×\t%s\n", mark, d.Index, text.Printable(d.Name), d.Type, d.Vulkan, d.MemoryBytes>>20, d.MaxSamples, text.Printable(d.Driver))
	}
	return table.Flush()
}

func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
