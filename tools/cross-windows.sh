#!/usr/bin/env bash
# Builds build/vkview.exe the documented way, `make build` with the Vulkan SDK installed, but with
# MinGW's cross-compiler and a stand-in for the SDK. Vulkan's headers are the same everywhere.
set -euo pipefail
cd "$(dirname "$0")/.."
export CGO_ENABLED=1 GOOS=windows GOARCH=amd64 CC=x86_64-w64-mingw32-gcc CXX=x86_64-w64-mingw32-g++ CGO_CFLAGS=-O1

if "$CC" -E - <<<'#include <vulkan/vulkan.h>' &>/dev/null; then
	echo 'cross-windows: the compiler finds vulkan.h with no SDK, so this would prove nothing' >&2
	exit 1
fi

sdk="$PWD/build/Vulkan SDK/1.3"
mkdir -p "$sdk/Include"
for folder in vulkan vk_video; do ln -sfn "/usr/include/$folder" "$sdk/Include/$folder"; done
rm -f build/vkview.exe
# The SDK's installer sets this variable, with backslashes.
VULKAN_SDK=${sdk//\//\\} make --no-print-directory build PROGRAM=build/vkview.exe
[[ $(head -c 2 build/vkview.exe) == MZ ]]
echo 'built build/vkview.exe'
