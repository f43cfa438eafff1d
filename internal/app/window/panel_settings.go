package window

import (
	"image"
	"image/color"
	"math"
	"slices"

	"vkview/internal/app/widgets"
	"vkview/mgl"
	"vkview/vk"
)

// The labels of each choice, indexed by its value.
var (
	skinningLabels = []string{"GPU", "Compute", "CPU"}
	methodLabels   = []string{"Linear", "Dual quat."}
	splitLabels    = []string{"Off", "Method", "Path"}
	shadingLabels  = []string{"Phong", "PBR", "Unlit", "Normals", "Weights"}
	fillLabels     = []string{"Solid", "Wireframe", "Points"}
	upLabels       = []string{"+X", "+Y", "+Z", "−X", "−Y", "−Z"}
)

var (
	lightColors = []color.NRGBA{{0xff, 0xff, 0xff, 0xff}, {0xff, 0xe9, 0xc8, 0xff}, {0xff, 0xb8, 0x70, 0xff}, {0xff, 0x86, 0x86, 0xff}, {0xa8, 0xf0, 0xb4, 0xff}, {0x9c, 0xc4, 0xff, 0xff}}
	backgrounds = []color.NRGBA{{0x28, 0x2e, 0x38, 0xff}, {0, 0, 0, 0xff}, {0x3c, 0x3c, 0x3c, 0xff}, {0x80, 0x80, 0x80, 0xff}, {0x8f, 0xb0, 0xd0, 0xff}, {0xe6, 0xe6, 0xe6, 0xff}}
)

// form hands out the rows of the settings panel, from the top down.
type form struct {
	*widgets.UI
	rest image.Rectangle
}

func (f *form) strip(height int) image.Rectangle {
	defer widgets.CutTop(&f.rest, f.Px(3))
	return widgets.Pad(widgets.CutTop(&f.rest, f.Px(height)), f.Px(margin), 0)
}

func (f *form) row() image.Rectangle { return f.strip(controlHeight) }

func (f *form) labelled(label string) image.Rectangle {
	row := f.row()
	f.Text(widgets.CutLeft(&row, f.Px(58)), widgets.Body, widgets.Start, widgets.Dim, label)
	return row
}

func (f *form) pair() (left, right image.Rectangle) {
	row := f.row()
	return widgets.Cell(row, 0, 2, f.Px(3)), widgets.Cell(row, 1, 2, f.Px(3))
}

func (f *form) section(s *section, title, detail string) bool {
	return f.Header(widgets.CutTop(&f.rest, f.Px(headerHeight)), title, detail, &s.folded)
}

func (f *form) end() { widgets.CutTop(&f.rest, f.Px(5)) }

// settingsPanel is the right side: how the model is drawn.
func (v *viewer) settingsPanel(area image.Rectangle, frame *vk.Frame) {
	p, f := &v.panels, form{UI: &v.ui, rest: area}
	top := f.Scroll(&p.settings, area, p.settingsHeight)
	f.rest.Min.Y, f.rest.Max.Y = top, math.MaxInt32/2
	device := "graphics card"
	if v.renderer.Device().Software() {
		device = "software device"
	}
	if f.section(&p.speed, "SKINNING", device) {
		v.skinningSettings(&f)
	}
	if f.section(&p.display, "DISPLAY", "") {
		v.displaySettings(&f)
	}
	if f.section(&p.stage, "STAGE", "") {
		v.stageSettings(&f, &frame.Stage)
	}
	if f.section(&p.placing, "PLACEMENT", v.actor().Name) {
		v.placementSettings(&f)
	}
	if height := f.rest.Min.Y - top; height != p.settingsHeight {
		p.settingsHeight, v.dirty = height, true // the scroll bar was drawn for the old height
	}
}

func (v *viewer) skinningSettings(f *form) {
	settings, figures := &v.show.State, f.strip(18)
	f.Over(figures, v.renderer.Device().Name)
	v.meter.drawFigures(f.UI, figures)
	graph := f.strip(42)
	v.meter.drawGraph(f.UI, graph)
	if v.governor.lowered {
		note := widgets.Pad(widgets.CutTop(&graph, f.Px(16)), f.Px(4), 0)
		f.Text(note, widgets.Small, widgets.End, widgets.Amber, "lower quality")
		f.Over(note, v.governor.name())
	}
	v.meter.drawSplit(f.UI, f.strip(16))
	widgets.Choose(f.UI, f.labelled("Path"), skinningLabels, &settings.Style.Skinning, "Vertex shader (1), compute pre-pass (2) or SIMD on the CPU (3)")
	widgets.Choose(f.UI, f.labelled("Method"), methodLabels, &settings.Style.Method, "Linear or dual-quaternion blending (4)")
	widgets.Choose(f.UI, f.labelled("Split"), splitLabels, &settings.Split, "Side by side: both methods, or the CPU and the GPU (X)")
	f.end()
}

func (v *viewer) displaySettings(f *form) {
	settings := &v.show.State
	const shadingHint = "Shading (M). Weights shows the picked joint, or all"
	widgets.Choose(f.UI, f.row(), shadingLabels[:vk.Normals], &settings.Style.Shading, shadingHint)
	if more := settings.Style.Shading - vk.Normals; widgets.Choose(f.UI, f.row(), shadingLabels[vk.Normals:], &more, shadingHint) {
		settings.Style.Shading = vk.Normals + more
	}
	widgets.Choose(f.UI, f.row(), fillLabels, &settings.Style.Fill, "How triangles are drawn (Z)")
	left, right := f.pair()
	f.Check(left, "Skeleton", &settings.Skeleton, "Draw the skeleton (K), and click a joint to pick it")
	f.Check(right, "Bind pose", &settings.BindPose, "Show the mesh undeformed (T)")
	left, right = f.pair()
	f.Check(left, "Normals", &settings.Normals, "Draw the normals (N)")
	f.Check(right, "Bounds", &settings.Bounds, "Draw the posed bounds (B)")
	left, right = f.pair()
	f.Check(left, "Back faces", &settings.Style.BackFaces, "Turn back-face culling off (C)")
	if f.Check(right, "Follow root", &settings.Follow, "Keep up with root motion (Y)") {
		v.followChanged()
	}
	left, right = f.pair()
	f.Check(left, "Self-shadows", &settings.Look.SelfShadows, "The model shades itself")
	f.Check(right, "Detail levels", &settings.Style.ShowLevels, "Give each level of detail a colour (P)")
	v.fileChoices(f)
	f.end()
}

// fileChoices offers the variants, cameras and scenes of a file that has them.
func (v *viewer) fileChoices(f *form) {
	if len(v.actor().Model.Variants) > 0 {
		if way := f.Stepper(f.labelled("Variant"), v.variantName(), "The file's material variants (V)"); way != 0 {
			v.nextVariant(way)
		}
	}
	if v.show.CameraCount() > 0 {
		name := "free"
		if index := v.cameraIndex(); index >= 0 {
			name = f.Say("camera ").Int(index).String()
		}
		if way := f.Stepper(f.labelled("Camera"), name, "The file's own cameras (O)"); way != 0 {
			v.nextCamera(way)
		}
	}
	if v.hasScenes() {
		if way := f.Stepper(f.labelled("Scene"), f.Say("scene ").Int(v.actor().Scene).String(), "The file's scenes (I)"); way != 0 {
			v.nextScene(way)
		}
	}
}

// stageSettings shows the frame's own values, since the settings leave most of them to be chosen.
func (v *viewer) stageSettings(f *form, stage *vk.Stage) {
	look := &v.show.State.Look
	left, right := f.pair()
	f.Check(left, "Ground", &look.Ground, "A ground that takes shadows (Shift+G)")
	f.Check(right, "Grid", &look.Grid, "A floor grid (G)")
	left, right = f.pair()
	f.Check(left, "Shadows", &look.Shadows, "Shadows on the ground")
	if fixed := look.LightDirection != nil; f.Check(right, "Fixed light", &fixed, "Otherwise the light turns with the camera") {
		look.LightDirection = nil
		if fixed {
			look.LightDirection = new(stage.Sun.Direction.Mul(-1))
		}
	}
	const degrees = 180 / math.Pi
	turn, height := bearing(stage.Sun.Direction.Mul(-1))
	left, right = f.pair()
	newTurn, turned := f.Slider(left, "Turn", float32(turn*degrees), -179, 179, 0, "Where the light is (Shift and right-drag)")
	newHeight, raised := f.Slider(right, "Height", float32(height*degrees), -89, 89, 0, "How high the light is (Shift and right-drag)")
	if turned || raised {
		look.LightDirection = new(toward(float64(newTurn)/degrees, float64(newHeight)/degrees))
	}
	left, right = f.pair()
	f.override(left, "Light", &look.LightIntensity, stage.Sun.Intensity/math.Pi, "The light's strength")
	look.Specular, _ = f.Slider(right, "Specular", look.Specular, 0, 2, 2, "The strength of highlights")
	left, right = f.pair()
	if v.show.State.Style.Shading == vk.PBR {
		f.override(left, "Ambient", &look.EnvironmentIntensity, stage.EnvironmentStrength, "The environment's strength")
	} else {
		f.override(left, "Ambient", &look.Ambient, stage.Ambient[0], "Light from all sides")
	}
	look.Fog, _ = f.Slider(right, "Fog", look.Fog, 0, 2, 2, "Fog, for the scene's size")
	f.Swatches(f.labelled("Light"), lightColors, &look.LightColor, "The light's colour")
	f.Swatches(f.labelled("Behind"), backgrounds, &look.Background, "The background. Drop a panorama on the window for a sky")
	f.end()
}

// override is a slider for a setting that is automatic until it is first moved.
func (f *form) override(r image.Rectangle, label string, setting **float32, value float32, hint string) {
	if to, changed := f.Slider(r, label, value, 0, 2, 2, hint); changed {
		*setting = new(to)
	}
}

func (v *viewer) placementSettings(f *form) {
	settings := &v.show.State
	moved := v.vectorRow(f, "Position", &settings.Positions, v.show.Size()/200, 2)
	moved = v.vectorRow(f, "Rotation", &settings.Rotations, 1, 0) || moved
	moved = v.scaleRow(f) || moved
	up := slices.IndexFunc(settings.Up[:], func(x float32) bool { return x != 0 })
	if up >= 0 && settings.Up[up] < 0 {
		up += 3
	}
	if widgets.Choose(f.UI, f.labelled("Up axis"), upLabels, &up, "The files' axis that should point up") {
		settings.Up, moved = mgl.Vec3{}, true
		settings.Up[up%3] = float32(1 - up/3*2)
	}
	f.end()
	if moved {
		v.show.Place()
		v.panels.misplaced = true
	}
}

// placed returns this file's entry in one of the settings' lists, which may be too short to have one.
func (v *viewer) placed(list []mgl.Vec3, usual float32) mgl.Vec3 {
	if v.file < len(list) {
		return list[v.file]
	}
	return mgl.Vec3{usual, usual, usual}
}

// place sets that entry, in a copy of the list: a load that is under way may be reading the old one.
func (v *viewer) place(list *[]mgl.Vec3, usual float32, value mgl.Vec3) {
	*list = slices.Concat(*list, slices.Repeat([]mgl.Vec3{{usual, usual, usual}}, max(v.file+1-len(*list), 0)))
	(*list)[v.file] = value
}

func (v *viewer) vectorRow(f *form, label string, list *[]mgl.Vec3, step float32, decimals int) (moved bool) {
	row, value := f.labelled(label), v.placed(*list, 0)
	for axis := range value {
		var changed bool
		if value[axis], changed = f.Number(widgets.Cell(row, axis, 3, f.Px(2)), value[axis], step, decimals, "X, Y and Z. Drag sideways"); changed {
			v.place(list, 0, value)
			moved = true
		}
	}
	return moved
}

// scaleRow scales all three axes together, in steps that span a wide range: files come in metres and in centimetres.
func (v *viewer) scaleRow(f *form) (moved bool) {
	list := &v.show.State.Scales
	row, value := f.labelled("Scale"), v.placed(*list, 1)
	size := max(value[0], -value[0], value[1], -value[1], value[2], -value[2])
	way := f.Stepper(row, f.Say("").Float(size, 3).Then("×").String(), "The file's size")
	next, moved := neighbour(scales, size, way)
	if moved = moved && way != 0 && size > 0; moved {
		for axis := range value {
			value[axis] = value[axis] / size * next
		}
		v.place(list, 1, value)
	}
	return moved
}

var scales = []float32{0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000}
