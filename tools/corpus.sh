#!/usr/bin/env bash
# Runs the corpus and the cases beside the checkout, with validation: on every skinning path, on a second driver,
# as the least device that Vulkan allows and, where micromamba can install it, on today's Mesa. It needs ./vkview.
set -euo pipefail
cd "$(dirname "$0")/.."

readonly SHARED=../shared SWIFTSHADER=/usr/lib/chromium/vk_swiftshader_icd.json
readonly DEFORMED='Skin|Morph|CesiumMan|Rigged|Fox|robot'
go build -o build/check "$SHARED/corpus/check.go"
go build -tags headless,vkprofile -o build/vkview-profile ./cmd/vkview

program=./vkview
declare -a flags

# check FOLDER [NAMES [KIND]]
check() {
	printf '  %s: ' "$1"
	build/check -dir "$SHARED/$1" -bin "$program" -run "${2:-}" -kind "${3:-}" -- --validate "${flags[@]}"
}

# reports [NAMES]: their runner takes no flags, so a script adds them.
reports() {
	printf '#!/bin/bash\ncase $1 in render | pose) set -- "$@" --validate %s ;; esac\nexec %q "$@"\n' "${flags[*]}" "$(realpath "$program")" >build/vkview-flagged
	chmod +x build/vkview-flagged
	printf '  cases/reports: '
	"$SHARED/cases/reports/run" build/vkview-flagged "${1:-.}"
}

pictures() {
	check corpus '' picture
	check cases/lit
	reports '^(blend|lines|pointer|variant|morph|camera)-'
}

on() { echo "$1 (at $SECONDS s)" && flags=("${@:2}"); }

on gpu --skinning gpu
for folder in corpus cases/{fbx,clips,lit}; do check "$folder"; done
reports

# A picture of a rigid model is drawn the same way on every path, so those of core/ and saved/ are checked once.
for path in compute cpu; do
	on "$path" --skinning "$path"
	check corpus "^(formats|extensions)/|@|^[^.]*\$|$DEFORMED"
	check cases/lit mirror
	reports '^(blend|pointer|morph)-'
done

(
	on SwiftShader --device swiftshader
	export VK_ICD_FILENAMES=$SWIFTSHADER
	pictures
	check corpus "$DEFORMED" pose
)

(
	program=build/vkview-profile
	export VKVIEW_PROFILE=minimal
	on 'the minimal profile, with joints in a storage buffer'
	VKVIEW_JOINTS=storage pictures
	on 'the minimal profile, with joints as texels'
	VKVIEW_JOINTS=texels check corpus "$DEFORMED" picture
)

if command -v micromamba >/dev/null; then
	. tools/current-mesa.sh
	on "conda-forge's Mesa and validation layer"
	"$program" devices --check --validate >build/current-mesa.txt || { cat build/current-mesa.txt && exit 1; }
	pictures
fi
