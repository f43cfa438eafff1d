package window

import (
	"slices"

	"vkview/internal/app/stage"
	"vkview/mgl"
	"vkview/vk"
)

// key is the capital letter or digit that a key is marked with, a space, or one of these.
type key rune

const (
	keyEscape key = -1 - iota
	keyTab
	keyLeft
	keyRight
	keyUp
	keyDown
	keyHome
	keyEnd
	keyF1
	keyF5
	keyF12
	keyShift
	keyControl
)

// flyKeys move the camera right, up and forward.
var flyKeys = [...]struct {
	key key
	way mgl.Vec3
}{{'D', mgl.Vec3{1, 0, 0}}, {'A', mgl.Vec3{-1, 0, 0}}, {'E', mgl.Vec3{0, 1, 0}}, {'Q', mgl.Vec3{0, -1, 0}}, {'W', mgl.Vec3{0, 0, 1}}, {'S', mgl.Vec3{0, 0, -1}}}

// binding is one line of the help, and what its keys do.
type binding struct {
	label, meaning string
	keys           []key
	repeats        bool
	do             func(v *viewer, which int) // which of keys; nil for what is handled elsewhere
}

// sign turns the first and second of a pair of keys into -1 and 1.
func sign(which int) int { return 2*which - 1 }

var bindings = []struct {
	heading string
	lines   []binding
}{
	{"PLAYBACK", []binding{
		{"Space", "Pause or play", []key{' '}, false, func(v *viewer, _ int) { v.togglePause() }},
		{"Tab", "Next clip; with Shift, previous", []key{keyTab}, false, func(v *viewer, _ int) { v.nextClip(v.way()) }},
		{"← →", "Step a frame; with Shift, a key", []key{keyLeft, keyRight}, true, func(v *viewer, which int) { v.stepBy(sign(which), v.input.shift) }},
		{"Home End", "First or last frame", []key{keyHome, keyEnd}, false, func(v *viewer, which int) { v.scrub(float32(which) * v.lead().Duration()) }},
		{"↓ ↑", "Slower or faster", []key{keyDown, keyUp}, false, func(v *viewer, which int) { v.changeSpeed(sign(which)); v.saySpeed() }},
		{"J", "Reverse", []key{'J'}, false, func(v *viewer, _ int) { v.reverse(); v.saySpeed() }},
		{"L", "Repeat, once or ping-pong", []key{'L'}, false, func(v *viewer, _ int) { cycle(v, "Loop", &v.show.State.Loop, stage.LoopNames) }},
		{"R", "Reset time, speed and camera", []key{'R'}, false, func(v *viewer, _ int) { v.reset() }},
	}},
	{"CAMERA", []binding{
		{label: "Drag", meaning: "Orbit"},
		{label: "Right-drag", meaning: "Pan; with Shift, move the light"},
		{label: "Wheel", meaning: "Zoom"},
		{label: "W A S D", meaning: "Fly; faster with Ctrl"},
		{label: "E Q", meaning: "Fly up or down"},
		{"F", "Frame the model", []key{'F'}, false, func(v *viewer, _ int) { v.frameModel() }},
		{"Y", "Follow root motion", []key{'Y'}, false, func(v *viewer, _ int) { v.toggle("Follow root motion", &v.show.State.Follow); v.followChanged() }},
		{"O", "The file's own cameras", []key{'O'}, false, func(v *viewer, _ int) { v.nextCamera(v.way()) }},
	}},
	{"SKINNING", []binding{
		{"1 2 3", "Vertex shader, compute or CPU", []key{'1', '2', '3'}, false, func(v *viewer, which int) {
			v.show.State.Style.Skinning = vk.Skinning(which)
			v.say("Skinning: " + stage.SkinningNames[which])
		}},
		{"4", "Linear or dual quaternion", []key{'4'}, false, func(v *viewer, _ int) { cycle(v, "Method", &v.show.State.Style.Method, stage.MethodNames) }},
		{"X", "Split view", []key{'X'}, false, func(v *viewer, _ int) { cycle(v, "Split", &v.show.State.Split, stage.SplitNames) }},
	}},
	{"DISPLAY", []binding{
		{"K", "Skeleton; click a joint to pick it", []key{'K'}, false, func(v *viewer, _ int) { v.toggle("Skeleton", &v.show.State.Skeleton) }},
		{"M", "Shading", []key{'M'}, false, func(v *viewer, _ int) { cycle(v, "Shading", &v.show.State.Style.Shading, stage.ShadingNames) }},
		{"Z", "Solid, wireframe or points", []key{'Z'}, false, func(v *viewer, _ int) { v.nextFill() }},
		{"C", "Back faces", []key{'C'}, false, func(v *viewer, _ int) { v.toggle("Back faces", &v.show.State.Style.BackFaces) }},
		{"T", "Bind pose", []key{'T'}, false, func(v *viewer, _ int) { v.toggle("Bind pose", &v.show.State.BindPose) }},
		{"N", "Normals", []key{'N'}, false, func(v *viewer, _ int) { v.toggle("Normals", &v.show.State.Normals) }},
		{"B", "Bounds", []key{'B'}, false, func(v *viewer, _ int) { v.toggle("Bounds", &v.show.State.Bounds) }},
		{"P", "Colour the levels of detail", []key{'P'}, false, func(v *viewer, _ int) { v.toggle("Levels of detail", &v.show.State.Style.ShowLevels) }},
		{"G", "Grid; with Shift, ground", []key{'G'}, false, func(v *viewer, _ int) { v.toggleFloor() }},
		{"V", "Material variants", []key{'V'}, false, func(v *viewer, _ int) { v.nextVariant(v.way()) }},
		{"I", "The file's scenes", []key{'I'}, false, func(v *viewer, _ int) { v.nextScene(v.way()) }},
	}},
	{"WINDOW", []binding{
		{"U", "Hide or show the panels", []key{'U'}, false, func(v *viewer, _ int) { v.togglePanels() }},
		{"H", "This list", []key{'H', keyF1}, false, func(v *viewer, _ int) { v.notices.help = !v.notices.help }},
		{"F5", "Reload", []key{keyF5}, false, func(v *viewer, _ int) { v.loader.stale.Store(true) }},
		{"F12", "Save a screenshot", []key{keyF12}, false, func(v *viewer, _ int) { v.wantsPicture = true }},
		{label: "Esc", meaning: "Exit"},
	}},
}

func (v *viewer) keyPressed(k key, repeated bool) {
	v.hold(k, true)
	if k == keyEscape || k == 'C' && v.input.control {
		v.quit = true
	}
	if v.show == nil {
		return
	}
	for _, group := range bindings {
		for _, b := range group.lines {
			if which := slices.Index(b.keys, k); which >= 0 && (b.repeats || !repeated) {
				b.do(v, which)
				v.syncPlayback()
				v.dirty = true
			}
		}
	}
}

func (v *viewer) keyReleased(k key) { v.hold(k, false) }

func (v *viewer) hold(k key, down bool) {
	in := &v.input
	switch k {
	case keyShift:
		in.shift = down
	case keyControl:
		in.control = down
	}
	for i, fly := range flyKeys {
		if fly.key == k {
			in.held[i], in.tapped[i] = down, down || in.tapped[i]
		}
	}
}

// way is 1, or -1 with Shift, for the keys that go through a list.
func (v *viewer) way() int {
	if v.input.shift {
		return -1
	}
	return 1
}

func wrap(index, count int) int { return (index%count + count) % count }

func cycle[T ~int](v *viewer, what string, choice *T, names []string) {
	*choice = T(wrap(int(*choice)+v.way(), len(names)))
	v.say(what + ": " + names[*choice])
}

func (v *viewer) toggle(what string, on *bool) {
	if *on = !*on; *on {
		v.say(what + ": on")
	} else {
		v.say(what + ": off")
	}
}

// nextFill steps over wireframes once the device has refused them, or points could never be reached.
func (v *viewer) nextFill() {
	fill := &v.show.State.Style.Fill
	cycle(v, "Fill", fill, stage.FillNames)
	if *fill == vk.Wireframe && v.noWireframe {
		cycle(v, "Fill", fill, stage.FillNames)
	}
}

func (v *viewer) toggleFloor() {
	look := &v.show.State.Look
	if v.input.shift {
		v.toggle("Ground", &look.Ground)
	} else {
		v.toggle("Grid", &look.Grid)
	}
}

func (v *viewer) togglePanels() {
	if v.panels.hidden = !v.panels.hidden; v.panels.hidden {
		v.say("U brings the panels back")
	}
	v.rearrange()
}

func (v *viewer) nextVariant(way int) {
	variants := v.actor().Model.Variants
	if len(variants) == 0 {
		v.say("The file has no material variants")
		return
	}
	v.actor().SetVariant(wrap(v.lead().Variant+1+way, len(variants)+1) - 1)
	v.say("Variant: " + v.variantName())
}

func (v *viewer) variantName() string {
	if variant := v.lead().Variant; variant >= 0 {
		return v.actor().Model.Variants[variant]
	}
	return "default"
}
