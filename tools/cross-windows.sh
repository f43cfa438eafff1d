#!/usr/bin/env bash
# Cross-compiles build/vkview.exe with MinGW.
set -euo pipefail
cd "$(dirname "$0")/.."

# Vulkan's headers are the same everywhere, but the rest of /usr/include is not.
mkdir -p build/include
for folder in vulkan vk_video; do ln -sfn "/usr/include/$folder" "build/include/$folder"; done
CGO_ENABLED=1 GOOS=windows GOARCH=amd64 CC=x86_64-w64-mingw32-gcc CGO_CFLAGS="-O1 -I$PWD/build/include" \
	go build -o build/vkview.exe ./cmd/vkview
echo 'built build/vkview.exe'
