// Package stage turns a command line's settings into posed instances, a camera and
// a stage. The window, render, bench and compare all draw what it gives them.
package stage

import (
	"image/color"

	"vkview/mgl"
	"vkview/scene"
	"vkview/vk"
)

// Settings holds every flag that changes the picture. Start from [Defaults].
type Settings struct {
	Input
	State
}

// State is what may change between frames. The camera, style and look take effect at once.
type State struct {
	// Each file's place. The lists may be shorter than the files'.
	Positions, Rotations, Scales []mgl.Vec3 // rotations in degrees, about X, then Y, then Z
	Up                           mgl.Vec3   // the files' axis that should point up

	Speed    float32
	Loop     scene.Loop
	BindPose bool

	CameraIndex *int // one of the files' own cameras
	Follow      bool // keep up with root motion

	Style vk.Style
	Split Split
	Look  Look

	Skeleton, Normals, Bounds bool // drawn over the model by package overlay
}

// Split says what the two halves of a split view compare.
type Split int

// The split views.
const (
	NoSplit       Split = iota
	SplitMethod         // linear, then dual-quaternion
	SplitSkinning       // the CPU, then the GPU
)

// Look is the light and scenery. A nil pointer leaves the choice to [Show.Frame].
type Look struct {
	Background   color.NRGBA
	NoBackground bool

	LightDirection       *mgl.Vec3 // towards the light; if nil, it follows the camera
	LightColor           color.NRGBA
	LightIntensity       *float32 // 1 makes a white surface that faces it white
	Specular             float32
	Ambient              *float32
	EnvironmentIntensity *float32
	Exposure             *float32
	ToneMap              bool
	ModelLights          bool

	Fog                   float32 // density, in units of the scene's size
	FogColor              *color.NRGBA
	Ground, Grid, Shadows bool
	SelfShadows           bool
}

// Defaults returns the settings of a command with no flags. The help takes its defaults from here.
func Defaults() Settings {
	return Settings{
		Input: Input{Instances: 1, CameraViewAngle: 30},
		State: State{
			Up: mgl.Vec3{0, 1, 0}, Speed: 1,
			Look: Look{
				Background: color.NRGBA{0x28, 0x2e, 0x38, 0xff}, LightColor: color.NRGBA{0xff, 0xff, 0xff, 0xff},
				Specular: 1, ToneMap: true, ModelLights: true, Shadows: true,
			},
		},
	}
}
