#!/usr/bin/env bash
# Runs the corpus beside the checkout, with validation: on every skinning path, on a second
# driver, and as the least device that Vulkan allows. It needs ./vkview, built with Draco.
set -euo pipefail
cd "$(dirname "$0")/.."

readonly CORPUS=../shared/corpus SWIFTSHADER=/usr/lib/chromium/vk_swiftshader_icd.json
go build -o build/check "$CORPUS/check.go"
go build -tags draco,headless,vkprofile -o build/vkview-profile ./cmd/vkview

# check LABEL BINARY KIND FLAG...
check() {
	printf '%s: ' "$1"
	build/check -dir "$CORPUS" -bin "$2" -kind "$3" -- --validate "${@:4}"
}

for path in gpu compute cpu; do
	check "$path" ./vkview '' --skinning "$path"
done
VK_ICD_FILENAMES=$SWIFTSHADER check swiftshader ./vkview '' --device swiftshader
for joints in storage texels; do
	VKVIEW_PROFILE=minimal VKVIEW_JOINTS=$joints check "minimal-$joints" build/vkview-profile picture
done
