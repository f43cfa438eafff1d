package fbx

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"vkview/importer/internal/affine"
)

// settings is what holds for the whole file.
type settings struct {
	// unit is the metres in one of the file's units. It is negative if the axes are
	// left-handed: mirroring through the origin changes no rotation and no scale.
	unit    float64
	axes    affine.Quat // from the file's axes, mirrored if need be, to glTF's
	fps     float64
	ticks   float64 // in a second
	creator string
	site    site
}

// frameRates holds the rate of each TimeMode. Those left out are the default, and a rate of the file's own.
var frameRates = map[float64]float64{
	1: 120, 2: 100, 3: 60, 4: 50, 5: 48, 6: 30, 7: 30, 8: 30 / 1.001, 9: 30 / 1.001, 10: 25, 11: 24,
	12: 1000, 13: 24 / 1.001, 15: 96, 16: 72, 17: 60 / 1.001, 18: 120 / 1.001,
}

func (r *reader) readSettings() error {
	root := &r.file.Root
	header := root.Child("FBXHeaderExtension")
	global := &object{Record: cmp.Or(root.Child("GlobalSettings"), root.Child("Objects").Child("GlobalSettings"))}
	r.creator = cmp.Or(header.Text("Creator"), root.Text("Creator"))

	r.unit = global.number("UnitScaleFactor", 1) / 100
	if !(r.unit > 1e-20) {
		r.src.Warn("the file's unit is %g centimetres, and is taken to be 1", r.unit*100)
		r.unit = 0.01
	}
	r.readAxes(global)

	const customMode, defaultRate = 14, 30
	mode := global.number("TimeMode", 0)
	r.fps = frameRates[mode]
	if mode == customMode {
		r.fps = global.number("CustomFrameRate", 0)
	} else if old, err := strconv.ParseFloat(root.Child("Version5").Child("Settings").Text("FrameRate"), 64); err == nil && r.fps == 0 {
		r.fps = old
	}
	if !(r.fps >= 0.01 && r.fps <= 1e4) {
		r.fps = defaultRate
	}

	// FBX 2020 added a shorter tick, which a file asks for with any TCDefinition but 127.
	r.ticks = 46_186_158_000
	definition := header.Child("OtherFlags").Child("TCDefinition")
	if definition != nil && header.Child("FBXHeaderVersion").Value(0).Int() >= 1004 && definition.Value(0).Int() != 127 {
		r.ticks = 141_120_000
	}
	return nil
}

func (r *reader) readAxes(global *object) {
	var toGLTF affine.Matrix
	for row, name := range [...]string{"CoordAxis", "UpAxis", "FrontAxis"} {
		if axis := global.number(name, float64(row)); axis >= 0 && axis <= 2 {
			toGLTF[int(axis)][row] = math.Copysign(1, global.number(name+"Sign", 1))
		}
	}
	switch toGLTF.Det() {
	case 0:
		r.src.Warn("the file's three axes are not distinct, and are taken to be glTF's")
		toGLTF = affine.Identity
	case -1:
		r.unit, toGLTF = -r.unit, toGLTF.Mul(affine.Scaling(affine.One.Mul(-1)))
	}
	r.axes = toGLTF.Decompose().Rotation
}

func (s *settings) fromBlender() bool { return strings.Contains(s.creator, "Blender") }
