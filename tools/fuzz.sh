#!/usr/bin/env bash
# Runs every fuzz target for a time (default 10m), one for each core at once.
# Go saves an input that fails under the package's testdata, where it becomes a test.
set -euo pipefail
cd "$(dirname "$0")/.."
export FUZZTIME=${1:-10m}

grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z0-9]*' . | sed -E 's|/[^/]*:func | |' |
	xargs -P "$(nproc)" -L 1 bash -o pipefail -c \
		'go test "$0" -run "^$" -fuzz "^$1$" -fuzztime "$FUZZTIME" -fuzzminimizetime 20x -parallel 1 | tail -n 20 | sed "s/^/$1: /"'
