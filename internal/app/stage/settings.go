// Package stage turns a command line's settings into posed instances, a camera and
// a stage. The window, render, bench and compare all draw what it gives them.
package stage

import (
	"image/color"

	"vkview/importer"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk"
)

// Settings holds every flag that changes the picture. Start from [Defaults].
type Settings struct {
	Files  []string // none means the demo character
	Import importer.Options
	Scene  *int

	// Each file's place. The lists may be shorter than Files.
	Positions, Rotations, Scales []mgl.Vec3 // rotations in degrees, about X, then Y, then Z
	Up                           mgl.Vec3   // the files' axis that should point up

	Clips     []string // NAME, INDEX, none or all, each with an optional :WEIGHT
	Time      float32
	Speed     float32
	Loop      scene.Loop
	Weights   []float32
	Variant   string
	BindPose  bool
	Instances int
	Spacing   float32 // 0 is a little more than the model's width

	CameraPosition, CameraFocalPoint *mgl.Vec3
	CameraViewAngle                  float32 // degrees
	CameraIndex                      *int    // one of the files' own cameras
	Follow                           bool    // keep up with root motion

	Style vk.Style
	Joint string // sets Style's joint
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
	Background          color.NRGBA
	NoBackground        bool
	Skybox, Environment string // files; a Skybox of "environment" shows that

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
}

// Defaults returns the settings of a command with no flags.
func Defaults() Settings {
	return Settings{
		Up: mgl.Vec3{0, 1, 0}, Speed: 1, Instances: 1, CameraViewAngle: 30,
		Look: Look{
			Background: color.NRGBA{0x28, 0x2e, 0x38, 0xff}, LightColor: color.NRGBA{0xff, 0xff, 0xff, 0xff},
			Specular: 1, ToneMap: true, ModelLights: true, Shadows: true,
		},
	}
}
