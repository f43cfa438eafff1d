#!/usr/bin/env bash
# Packs ./vkview into dist/: a .deb, and a tarball. Usage: tools/dist.sh VERSION
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

readonly VERSION=$1 ARCH=$(dpkg --print-architecture)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
rm -rf dist && mkdir dist

# generate FILE COMMAND...: saves what the command prints.
generate() { mkdir -p "$(dirname "$1")" && "${@:2}" >"$1"; }

# The licences of the Go modules that are linked in.
notices() {
	cat LICENSE
	printf '\n\n== Go ==\n\n' && cat "$(go env GOROOT)/LICENSE" 2>/dev/null || echo 'BSD 3-Clause, copyright The Go Authors.'
	go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/vkview | sort -u |
		while read -r module dir; do
			printf '\n\n== %s ==\n\n' "$module"
			find "$dir" -maxdepth 2 -type f \( -iname 'LICEN[CS]E*' -o -iname 'COPYING*' \) -exec cat {} +
		done
}

share=$work/share
mkdir -p "$share/man/man1"
SOURCE_DATE_EPOCH=$(git log -1 --format=%ct 2>/dev/null || date +%s) ./vkview manual man "$share/man/man1"
gzip -9n "$share"/man/man1/*
generate "$share/bash-completion/completions/vkview" ./vkview completion bash
generate "$share/zsh/vendor-completions/_vkview" ./vkview completion zsh
generate "$share/fish/vendor_completions.d/vkview.fish" ./vkview completion fish
generate "$share/doc/vkview/copyright" notices
cp -r README.md docs "$share/doc/vkview/"
install -Dm644 -t "$share/applications" packaging/vkview.desktop
install -Dm644 -t "$share/mime/packages" packaging/vkview.xml
install -Dm644 -t "$share/thumbnailers" packaging/vkview.thumbnailer
install -Dm644 -t "$share/icons/hicolor/256x256/apps" packaging/vkview.png

deb=$work/deb
install -Ds -t "$deb/usr/bin" vkview
install -t "$deb/usr/bin" packaging/vkview-thumbnailer
cp -r "$share" "$deb/usr/"
generate "$work/debian/control" echo 'Source: vkview'
linked=$(cd "$work" && dpkg-shlibdeps -O deb/usr/bin/vkview 2>/dev/null | sed 's/^shlibs:Depends=//')
generate "$deb/DEBIAN/control" cat <<EOF
Package: vkview
Version: $VERSION
Architecture: $ARCH
Maintainer: $(git log -1 --format='%an <%ae>' 2>/dev/null || echo 'The vkview authors')
Installed-Size: $(du -sk "$deb/usr" | cut -f1)
Depends: $linked, libvulkan1, mesa-vulkan-drivers | vulkan-icd, libxcursor1, libxi6, libxinerama1, libxrandr2
Recommends: assimp-utils
Suggests: ffmpeg, vulkan-validationlayers
Section: graphics
Priority: optional
Description: Vulkan viewer for animated models
 Plays, renders, converts and inspects glTF, VRM, FBX, Collada, BVH, MS3D and
 OBJ models, and measures how two files' motion differs.
EOF
dpkg-deb --root-owner-group -Zgzip --build "$deb" "dist/vkview_${VERSION}_$ARCH.deb" >/dev/null

# The tarball cannot ask for libraries, so it also has a build that needs no X.
name=vkview-$VERSION-linux-$ARCH
mkdir -p "$work/$name/bin" && cp -r "$share" "$work/$name/"
install -t "$work/$name/bin" packaging/vkview-thumbnailer
go build -ldflags "-s -X main.version=$VERSION" -o "$work/$name/bin/vkview" ./cmd/vkview
go build -ldflags "-s -X main.version=$VERSION" -tags headless -o "$work/$name/bin/vkview-headless" ./cmd/vkview
tar -C "$work" --owner=0 --group=0 -czf "dist/$name.tar.gz" "$name"
ls dist/*
