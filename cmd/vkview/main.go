// Command vkview plays, renders, benchmarks and inspects animated models.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"vkview/gltf"
	"vkview/internal/fileio/atomicfile"
	"vkview/internal/fileio/text"
)

// version is set by the Makefile, from git.
var version string

// The exit codes.
const (
	exitFailed      = 1 // bad input, or a failed check
	exitUsage       = 2
	exitInterrupted = 130
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	go func() {
		// Commands stop by themselves, but not in the middle of decoding a large file.
		<-ctx.Done()
		stop()
		atomicfile.Abandon()
		time.Sleep(2 * time.Second)
		os.Exit(exitInterrupted)
	}()
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func rootCommand() *cobra.Command {
	root := viewCommand()
	root.AddCommand(renderCommand(), poseCommand(), benchCommand(), compareCommand(), diffCommand(), infoCommand(), convertCommand(), devicesCommand(), manualCommand())
	root.Version, root.SilenceErrors, root.SilenceUsage = programVersion(), true, true
	root.SetUsageTemplate(usageTemplate)
	return root
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := rootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	message := err.Error()
	// Ctrl-C is one of the window's ways to quit, so its errors are real. Any other command's come of being cut short.
	if ctx.Err() != nil && command != root {
		message = "interrupted"
	}
	for line := range strings.SplitSeq(message, "\n") {
		fmt.Fprintln(stderr, "vkview:", text.Printable(line))
	}
	if ctx.Err() != nil {
		return exitInterrupted
	}
	if _, failed := errors.AsType[failure](err); !failed {
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", command.CommandPath())
		return exitUsage
	}
	if _, past := errors.AsType[*gltf.LimitError](err); past {
		fmt.Fprintln(stderr, "vkview: if the input is sound, --limit-scale 4 allows four times as much")
	}
	return exitFailed
}

// failure marks an error in doing a command. Any other error is in how it was asked for.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// doing adapts the body of a command to cobra.
func doing(body func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if err := body(cmd, args); err != nil {
			return failure{err}
		}
		return nil
	}
}

func warn(cmd *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "vkview: warning:", text.Printable(warning))
	}
}

func programVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "0.1.0-dev"
}
