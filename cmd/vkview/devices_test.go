package main

import (
	"encoding/json"
	"strings"
	"testing"

	"vkview/internal/app/selfcheck"
	"vkview/internal/testkit/expect"
)

func TestCheckThatFailsStillReportsAndExitsWithOne(t *testing.T) {
	needVulkan(t)
	stdout, stderr := expectExit(t, exitFailed, "devices", "--check", "--json", "--device", "abacus")
	var report selfcheck.Report
	expect.NoError(t, json.Unmarshal([]byte(stdout), &report))
	if report.Version != 1 || report.Passed || len(report.Tools) != 3 || !strings.Contains(stderr, `no device "abacus"`) {
		t.Errorf("it prints\n%s%s", stdout, stderr)
	}
}
