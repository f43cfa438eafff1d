//go:build linux && amd64

package skin

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"vkview/internal/testkit/testenv"
)

// TestNEON runs this package's tests for arm64, under emulation.
func TestNEON(t *testing.T) {
	if testing.Short() {
		t.Skip("cross-compiles the package")
	}
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "go"), "test", "-v", "-vet=asmdecl", "-exec", testenv.Tool(t, "qemu-aarch64"), ".")
	cmd.Env = append(os.Environ(), "GOARCH=arm64", "CGO_ENABLED=0", "GOFLAGS=", "GOEXPERIMENT=")
	output, err := cmd.CombinedOutput()
	if err != nil || !strings.Contains(string(output), "--- PASS: TestKernelsMatchReference/neon") {
		t.Fatalf("%v\n%s", err, output)
	}
}
