#!/usr/bin/env bash
# Runs the corpus beside the checkout, with validation: on every skinning path, on a second
# driver, and as the least device that Vulkan allows. It needs ./vkview, built with Draco.
set -euo pipefail
cd "$(dirname "$0")/.."

readonly CORPUS=../shared/corpus SWIFTSHADER=/usr/lib/chromium/vk_swiftshader_icd.json
go build -o build/check "$CORPUS/check.go"
go build -tags draco,headless,vkprofile -o build/vkview-profile ./cmd/vkview

# check LABEL BINARY NAMES KIND FLAG...
check() {
	printf '%s: ' "$1"
	build/check -dir "$CORPUS" -bin "$2" -run "$3" -kind "$4" -- --validate "${@:5}"
}

# A picture of a rigid model is drawn the same way on every path, so those of core/ and saved/ are checked once.
readonly ALL_BUT_RIGID_PICTURES='^(formats|extensions)/|@|^[^.]*$|Skin|Morph|CesiumMan|Rigged|Fox|robot'

check gpu ./vkview '' '' --skinning gpu
for path in compute cpu; do
	check "$path" ./vkview "$ALL_BUT_RIGID_PICTURES" '' --skinning "$path"
done
VK_ICD_FILENAMES=$SWIFTSHADER check swiftshader ./vkview '' '' --device swiftshader
for joints in storage texels; do
	VKVIEW_PROFILE=minimal VKVIEW_JOINTS=$joints check "minimal-$joints" build/vkview-profile '' picture
done
