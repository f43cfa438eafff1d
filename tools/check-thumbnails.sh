#!/usr/bin/env bash
# Does what a file manager does, with the files of an unpacked package: finds a model's
# MIME type, then runs the thumbnailer that lists it. Usage: tools/check-thumbnails.sh PREFIX
set -euo pipefail
PREFIX=$(realpath "$1")
cd "$(dirname "$0")/.."
readonly PREFIX ENTRY=$PREFIX/share/thumbnailers/vkview.thumbnailer
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() { echo "check-thumbnails: $*" >&2 && exit 1; }
setting() { sed -n "s/^$1=//p" "$2"; }

# The system's types are there too, since some claim the same extensions.
install -Dm644 -t "$work/share/mime/packages" /usr/share/mime/packages/freedesktop.org.xml "$PREFIX/share/mime/packages/vkview.xml"
XDG_DATA_HOME=$work/share update-mime-database "$work/share/mime"

# thumbnail MODEL: the output is an empty file with no extension, as some file managers make it.
thumbnail() {
	local -a command
	read -ra command <<<"$(setting Exec "$ENTRY")"
	for i in "${!command[@]}"; do
		case ${command[i]} in
		%s) command[i]=128 ;;
		%i) command[i]=$1 ;;
		%o) command[i]=$work/thumbnail ;;
		esac
	done
	: >"$work/thumbnail"
	env -u DISPLAY PATH="$PREFIX/bin:$PATH" "${command[@]}"
}

# shows MODEL TYPE
shows() {
	local type
	type=$(XDG_DATA_HOME=$work/share XDG_DATA_DIRS=$work/share gio info -a standard::content-type "$work/$1" | sed -n 's/.*standard::content-type: //p')
	[[ $type == "$2" ]] || fail "$1 is taken for $type, not $2"
	for list in "$ENTRY" "$PREFIX/share/applications/vkview.desktop"; do
		[[ ";$(setting MimeType "$list")" == *";$type;"* ]] || fail "${list##*/} does not list $type"
	done
	thumbnail "$work/$1" || fail "there is no thumbnail for $1"
	# Some pixels are drawn, and some are left clear.
	[[ $(identify -format '%m %wx%h %[fx:maxima.a-minima.a>0.5]' "$work/thumbnail") == 'PNG 128x128 1' ]] || fail "the thumbnail of $1 shows nothing"
	echo "ok  a thumbnail of $type"
}

cp testdata/limb.glb "$work/a \$limb's.glb"
cp testdata/limb.glb "$work/limb.vrm"
for format in fbx dae obj; do assimp export testdata/limb.glb "$work/limb.$format" >/dev/null; done
cp testdata/limb.bvh "$work/"

shows "a \$limb's.glb" model/gltf-binary
shows limb.vrm model/x-vrm
shows limb.fbx application/vnd.autodesk.fbx
shows limb.dae model/vnd.collada+xml
shows limb.obj model/obj
shows limb.bvh model/x-bvh

head -c 100 testdata/limb.glb >"$work/cut.glb"
if thumbnail "$work/cut.glb" 2>/dev/null || [[ -s $work/thumbnail ]]; then fail 'a broken model gets a thumbnail'; fi
