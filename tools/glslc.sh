#!/usr/bin/env bash
# Compiles shaders/glsl into shaders/spirv, or into the folder given, and validates the result.
set -euo pipefail
cd "$(dirname "$0")/.."
out=${1:-shaders/spirv}
mkdir -p "$out"
rm -f "$out"/*.spv
for source in shaders/glsl/*.{vert,frag,comp}; do
	binary=$out/$(basename "$source").spv
	glslc --target-env=vulkan1.1 -O -Werror -o "$binary" "$source"
	spirv-val --target-env vulkan1.1 "$binary"
done
