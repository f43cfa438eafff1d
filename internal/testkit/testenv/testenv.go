// Package testenv finds what tests need from outside the repository. When
// something is missing a test is skipped, except in CI, where it fails.
package testenv

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"vkview/internal/base/uninstalled"
)

// Missing ends a test that cannot run here.
func Missing(t testing.TB, why string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal(why)
	}
	t.Skip(why)
}

// Root returns the top folder of the repository.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..")
}

// Corpus returns the path of a file or folder under the corpus's assets.
func Corpus(t testing.TB, name string) string {
	t.Helper()
	return Path(t, filepath.Join(Root(), "..", "shared", "corpus", "assets", name))
}

// Cases returns the path of a file or folder among the cases beside the corpus.
func Cases(t testing.TB, name string) string {
	t.Helper()
	return Path(t, filepath.Join(Root(), "..", "shared", "cases", name))
}

// NodeModule returns the folder of one of the npm packages in tools/node.
func NodeModule(t testing.TB, name string) string {
	t.Helper()
	Tool(t, "node")
	return Path(t, filepath.Join(Root(), "tools", "node", "node_modules", name))
}

// Path returns path, if it exists.
func Path(t testing.TB, path string) string {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		Missing(t, err.Error())
	}
	return path
}

// Tool returns the path of a program.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}

// Vulkan ends a test if err, from opening a device, says that this machine has no driver or no validation layer.
func Vulkan(t testing.TB, err error) {
	t.Helper()
	if err == nil {
		return
	}
	if errors.Is(err, uninstalled.ErrDriver) || errors.Is(err, uninstalled.ErrValidation) {
		Missing(t, err.Error())
	}
	t.Fatal(err)
}

// Display starts an X server that lasts as long as the test, and returns its name for DISPLAY.
func Display(t testing.TB, args ...string) string {
	t.Helper()
	server := exec.Command(Tool(t, "Xvfb"), append([]string{"-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "800x600x24"}, args...)...)
	announced, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(os.Interrupt) // not Kill, which would leave its lock file
		_ = server.Wait()
	})
	number, err := bufio.NewReader(announced).ReadString('\n')
	if err != nil {
		t.Fatal("Xvfb did not start:", err)
	}
	return ":" + strings.TrimSpace(number)
}
