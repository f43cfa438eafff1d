package bench

import (
	"os"
	"runtime"
	"strings"
)

// cpuName returns the processor's name where the system tells it simply, and otherwise its architecture.
func cpuName() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if key, value, ok := strings.Cut(line, ":"); ok && strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return runtime.GOARCH
}
