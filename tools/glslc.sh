#!/usr/bin/env bash
# Compiles shaders/glsl into shaders/spirv, and validates the result.
set -euo pipefail
cd "$(dirname "$0")/../shaders"

# compile SOURCE NAME [FLAG...]
compile() {
	glslc --target-env=vulkan1.1 -O -Werror "${@:3}" -o "spirv/$2.spv" "glsl/$1"
	spirv-val --target-env vulkan1.1 "spirv/$2.spv"
}

rm -f spirv/*.spv
for source in glsl/*.{vert,frag,comp}; do
	compile "${source#glsl/}" "${source#glsl/}"
done
compile mesh.vert lean.vert -DLEAN
compile mesh.frag lean.frag -DLEAN -DPLAIN
compile mesh.frag plain.frag -DPLAIN
compile mesh.vert wide.vert -DWIDE
compile mesh.frag wide.frag -DWIDE
