#!/usr/bin/env bash
# Proves that each way of getting vkview renders a model from another folder,
# and that the examples run. It needs `make dist` first, and changes nothing on the system.
set -euo pipefail
cd "$(dirname "$0")/.."
readonly REPO=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/elsewhere"
./vkview convert -o "$work/elsewhere/model.glb"

fail() { echo "check-install: $*" >&2 && exit 1; }

# A picture of the model has hundreds of colours, and an empty one has one.
check_picture() {
	(($(identify -format %k "$work/elsewhere/out.png") > 200)) || fail "$1 drew nothing"
	rm "$work/elsewhere/out.png"
	echo "ok  $1"
}

# renders LABEL BINARY
renders() {
	(cd "$work/elsewhere" && "$2" --version >/dev/null && "$2" render model.glb --resolution 128x128 --validate -o out.png)
	check_picture "$1"
}

apt-get install --simulate -qq "$REPO"/dist/*.deb >/dev/null || fail "apt cannot meet the .deb's dependencies"
[[ $(dpkg-deb -f dist/*.deb Depends) != *draco* ]] || fail 'the .deb depends on libdraco'
dpkg-deb -x dist/*.deb "$work/deb"
for file in applications/vkview.desktop mime/packages/vkview.xml thumbnailers/vkview.thumbnailer man/man1/vkview{,-diff}.1.gz bash-completion/completions/vkview; do
	[[ -s $work/deb/usr/share/$file ]] || fail "the .deb lacks $file"
done
renders 'the .deb' "$work/deb/usr/bin/vkview"
tools/check-thumbnails.sh "$work/deb/usr"

mkdir "$work/tar" && tar -C "$work/tar" --strip-components=1 -xf dist/*.tar.gz
renders 'the tarball' "$work/tar/bin/vkview"
[[ $(ldd "$work/tar/bin/vkview-headless") != *libX* ]] || fail 'the headless build links to X'
renders 'the headless build' "$work/tar/bin/vkview-headless"

git clone -q "file://$REPO" "$work/clone"
(cd "$work/clone" && GOBIN=$work/bin go install ./cmd/vkview)
rm -rf "$work/clone"
renders 'go install from a clone' "$work/bin/vkview"

go build -o "$work/bin" ./examples/...
(cd "$work/elsewhere" && VALIDATE=1 ../bin/png model.glb out.png)
check_picture examples/png
xvfb-run -a "$work/bin/game" -validate -seconds 3 "$work/elsewhere/model.glb"
echo 'ok  examples/game'
