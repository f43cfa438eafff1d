package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// headingKey is the annotation that says which part of the help a flag belongs in.
const headingKey = "heading"

const usageTemplate = `Usage:
  {{.UseLine}}{{if .HasAvailableSubCommands}}
  {{.CommandPath}} COMMAND [FILE] [flags]

Commands:{{range .Commands}}{{if .IsAvailableCommand}}
  {{rpad .Name .NamePadding}} {{.Short}}{{end}}{{end}}{{end}}{{if .HasExample}}

Examples:
{{.Example}}{{end}}
{{flagsByHeading .}}`

func init() { cobra.AddTemplateFunc("flagsByHeading", flagsByHeading) }

type flagGroup struct {
	heading string
	flags   []*pflag.Flag
}

func flagGroups(cmd *cobra.Command) (groups []flagGroup) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		heading := append(flag.Annotations[headingKey], "Other")[0]
		i := slices.IndexFunc(groups, func(g flagGroup) bool { return g.heading == heading })
		if i < 0 {
			i, groups = len(groups), append(groups, flagGroup{heading: heading})
		}
		groups[i].flags = append(groups[i].flags, flag)
	})
	return groups
}

// describe returns how a flag is written, and what it does.
func describe(flag *pflag.Flag) (syntax, meaning string) {
	shape, meaning := pflag.UnquoteUsage(flag)
	syntax = strings.TrimSpace("--" + flag.Name + " " + shape)
	if flag.Shorthand != "" {
		syntax = "-" + flag.Shorthand + ", " + syntax
	}
	switch flag.DefValue {
	case "", "false", "[]":
	case "true":
		syntax, meaning = syntax+"[=false]", meaning+" (default on)"
	default:
		meaning += " (default " + flag.DefValue + ")"
	}
	return syntax, meaning
}

// flagsByHeading lays out the flags. pflag would indent every one by the longest, and some are long.
func flagsByHeading(cmd *cobra.Command) string {
	const column = 28
	var help strings.Builder
	for _, g := range flagGroups(cmd) {
		fmt.Fprintf(&help, "\n%s:\n", g.heading)
		for _, flag := range g.flags {
			syntax, meaning := describe(flag)
			if len(syntax) > column {
				fmt.Fprintf(&help, "  %s\n", syntax)
				syntax = ""
			}
			fmt.Fprintf(&help, "  %-*s %s\n", column, syntax, meaning)
		}
	}
	return help.String()
}
