package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestManualsHaveEveryFlagWithItsValues(t *testing.T) {
	folder, root := t.TempDir(), rootCommand()
	expectExit(t, 0, "manual", "man", folder)
	markdown, _ := expectExit(t, 0, "manual", "markdown")
	for _, cmd := range append(root.Commands(), root) {
		if cmd.Hidden {
			continue
		}
		man := string(read(t, filepath.Join(folder, strings.ReplaceAll(cmd.CommandPath(), " ", "-")+".1")))
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if syntax, _ := describe(flag); !strings.Contains(strings.ReplaceAll(man, `\-`, "-"), `\fB`+syntax+`\fP`) || !strings.Contains(markdown, "--"+flag.Name) {
				t.Errorf("a manual of %s lacks %s", cmd.CommandPath(), syntax)
			}
		})
	}
}
