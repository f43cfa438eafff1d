#!/usr/bin/env bash
# Installs what the named jobs need, if it is missing: tools/setup.sh build test ...
# On a system without apt, it names the packages and goes on.
set -euo pipefail
cd "$(dirname "$0")/.."

readonly LINTER=github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
readonly APIDIFF=golang.org/x/exp/cmd/apidiff@v0.0.0-20261009195045-ca0d7ba23607
readonly BUILD=(gcc libc6-dev libvulkan-dev mesa-vulkan-drivers
	libx11-dev libxcursor-dev libxrandr-dev libxinerama-dev libxi-dev libxxf86vm-dev libgl-dev)

declare -a packages=("${BUILD[@]}")

# Go and Node are often installed by other means, so the command is what counts.
unless_found() { command -v "$1" >/dev/null || packages+=("${@:2}"); }

choose_packages() {
	unless_found go golang-go ca-certificates
	unless_found make make
	case $1 in
	build | lint) ;;
	test)
		packages+=(vulkan-validationlayers xvfb xauth xdotool assimp-utils assimp-testmodels ffmpeg imagemagick qemu-user)
		unless_found npm nodejs npm
		;;
	generate) packages+=(glslc spirv-tools) ;;
	corpus)
		packages+=(vulkan-validationlayers assimp-utils chromium imagemagick)
		unless_found node nodejs
		;;
	bench)
		packages+=(xvfb xauth chromium f3d libgl1-mesa-dri)
		unless_found npm nodejs npm
		;;
	dist) packages+=(dpkg-dev git shared-mime-info libglib2.0-bin assimp-utils imagemagick) ;;
	cross) packages+=(gcc-mingw-w64-x86-64) ;;
	*) echo "setup.sh: no such job: $1" >&2 && exit 2 ;;
	esac
}

install_with_apt() {
	local -a missing=() as_root=()
	for package in "${packages[@]}"; do
		[[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
	done
	((${#missing[@]})) || return 0
	echo "Installing ${missing[*]}"
	[[ $(id -u) == 0 ]] || as_root=(sudo)
	if ! { "${as_root[@]}" apt-get update -qq &&
		"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null; }; then
		echo "setup.sh: could not install them. As root, run: apt-get install ${missing[*]}" >&2
		exit 1
	fi
}

name_packages() {
	cat >&2 <<EOF
This system has no apt, so nothing is installed for you. vkview needs Go 1.26 and:
  Fedora   gcc vulkan-loader-devel mesa-vulkan-drivers libX{11,cursor,randr,inerama,i,xf86vm}-devel mesa-libGL-devel
  Arch     base-devel vulkan-headers vulkan-icd-loader vulkan-swrast libx{11,cursor,randr,inerama,i,xf86vm} mesa
  macOS    Xcode's command-line tools, and from Homebrew: vulkan-headers vulkan-loader molten-vk
  Windows  MinGW-w64 and the Vulkan SDK
EOF
	if ((${#packages[@]} > ${#BUILD[@]})); then
		echo "This job also uses what Debian calls: ${packages[*]:${#BUILD[@]}}" >&2
	fi
}

# From 1.21 on, Go fetches the version that go.mod asks for by itself.
check_go() {
	local minor
	minor=$(cd / && go version 2>/dev/null | sed -E 's/.*go1\.([0-9]+).*/\1/') || true
	if ((${minor:-0} < 21)); then
		echo "setup.sh: vkview needs Go 1.26, and this system's is missing or too old to fetch it. See https://go.dev/doc/install" >&2
		exit 1
	fi
}

install_tools() {
	case $1 in
	test)
		[[ -x build/bin/apidiff ]] || GOBIN=$PWD/build/bin go install "$APIDIFF"
		if command -v npm >/dev/null && ! (cd tools/node && npm ls >/dev/null 2>&1); then
			(cd tools/node && npm install --no-package-lock --no-audit --no-fund)
		fi
		;;
	lint) [[ -x build/bin/golangci-lint ]] || GOBIN=$PWD/build/bin go install "$LINTER" ;;
	esac
}

for job in "$@"; do choose_packages "$job"; done
if command -v apt-get >/dev/null; then install_with_apt; else name_packages; fi
check_go
for job in "$@"; do install_tools "$job"; done
