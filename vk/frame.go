package vk

import (
	"image"
	"image/color"
	"math"
	"time"

	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// Frame is everything that one picture shows. The renderer keeps none of it after [Renderer.Draw].
type Frame struct {
	Instances []*scene.Instance // already updated, unless Pose is set
	Camera    scene.Camera
	Stage     Stage // start from [DefaultStage]: the zero value has no light
	Style     Style
	Split     *Style // if set, the left half is drawn in Style and the right half in Split
	// Viewport is the part of the picture that the camera sees into; empty means all.
	// The rest has only the background and the overlay.
	Viewport image.Rectangle

	// Pose has the renderer update the instances, and skip those that nothing can see.
	// For a crowd that is much quicker than [scene.Update]. Each may be listed only once.
	// Afterwards an instance's own pose may be out of date, so update one before you read it.
	Pose bool
	// Cut says that this frame does not follow on from the last, so that levels of detail are chosen afresh.
	Cut bool
	// Draft draws this frame without MSAA, and with plainer texture filtering and a coarser shadow on the ground.
	Draft bool

	Lines   []LineVertex // two to a line, hidden by what is in front of them
	Overlay Overlay
}

// Style says how meshes are deformed and shaded. The zero value is the usual look.
type Style struct {
	Skinning Skinning
	Method   skin.Method
	Shading  Shading
	Fill     Fill
	// BackFaces shows the backs of single-sided materials too.
	BackFaces bool
	// AllTriangles stops the CPU path from dropping triangles that face away or cover
	// no sample. It does that only on software devices, and the picture is the same.
	AllTriangles bool
	// Under [Weights], the joint whose weights are shown: a node of JointModel.
	// With no model, every joint has a colour.
	JointModel *scene.Model
	Joint      int
	// LOD is the error, in pixels, that levels of detail may show. Zero means [DefaultLOD].
	// Weights, wireframes and points are drawn with every triangle.
	LOD float32
	// ShowLevels gives each level of detail a colour.
	ShowLevels bool
}

// Values for [Style.LOD].
const (
	DefaultLOD = 1
	FullDetail = -1 // keep every triangle
)

// Skinning says where vertices are morphed and skinned.
type Skinning int

// The skinning paths.
const (
	GPU     Skinning = iota // in the vertex shader
	Compute                 // in a compute pre-pass
	CPU                     // with SIMD, on all cores
)

// Shading says how surfaces are coloured.
type Shading int

// The shadings.
const (
	Phong   Shading = iota
	PBR             // glTF's metallic-roughness model, lit by an environment
	Unlit           // the base colour alone
	Normals         // world-space normals, as n × 0.5 + 0.5
	Weights         // joint weights
	shadow          // a silhouette
)

// Fill says how triangles are drawn.
type Fill int

// The fills.
const (
	Solid Fill = iota
	Wireframe
	Points
)

// Stage is the light and scenery round the models. Colours are linear.
type Stage struct {
	Background mgl.Vec4  // alpha 0 leaves it transparent
	Sky        *Panorama // replaces the background

	Sun         scene.Light // always directional
	ModelLights bool        // also use the models' own lights, up to [MaxLights]
	// SelfShadows lets the models shade themselves and each other from the key light: the
	// sun or, if it is brighter, one of their own directional lights. It costs a pass.
	SelfShadows bool
	Specular    float32  // scales the highlights of all lights
	Ambient     mgl.Vec3 // for Phong
	Exposure    float32  // scales all light

	Environment         *Panorama // for PBR; nil is a studio
	EnvironmentStrength float32
	ToneMap             bool // for PBR: Khronos PBR Neutral

	Fog    Fog
	Ground Ground
}

// MaxLights is how many of the models' own lights shine at once.
const MaxLights = 64

// Fog hides what is far away: exp(-Density × (distance - Start)) of its colour gets through.
type Fog struct {
	Color          mgl.Vec3
	Start, Density float32
}

// Ground is a level disc that fades out towards its rim.
type Ground struct {
	Center      mgl.Vec3
	Radius      float32  // 0 means no ground
	Color       mgl.Vec4 // with alpha 0, only the grid and the shadows show
	GridSpacing float32  // 0 means no grid
	Shadows     bool
}

// DefaultStage returns a light from the upper front left, on a dark background.
func DefaultStage() Stage {
	return Stage{
		Background:  mgl.Vec4{0.0212, 0.0273, 0.0395, 1},
		Sun:         scene.Light{Direction: mgl.Vec3{0.35, -0.72, -0.6}.Normalize(), Color: mgl.Vec3{1, 1, 1}, Intensity: 0.8 * math.Pi},
		ModelLights: true, Specular: 1, Ambient: mgl.Vec3{0.36, 0.36, 0.36}, Exposure: 1,
		EnvironmentStrength: 1, ToneMap: true,
	}
}

// LineVertex is one end of a line in the world.
type LineVertex struct {
	Position mgl.Vec3
	Color    color.NRGBA
}

// Overlay is flat triangles drawn over everything else, for text and panels.
type Overlay struct {
	Vertices []OverlayVertex // three to a triangle
	// Atlas multiplies the vertices' alpha; nil is opaque. It is uploaded whenever the
	// pointer changes, so pass a new one in place of changing its pixels.
	Atlas *image.Alpha
}

// OverlayVertex is one corner of a triangle of an [Overlay].
type OverlayVertex struct {
	Position mgl.Vec2 // in pixels, from the top left
	UV       mgl.Vec2
	Color    color.NRGBA
}

// Stats says what a finished frame cost.
type Stats struct {
	// Skinning is the CPU's time on the CPU path, and the pre-pass's GPU time on the
	// compute path. The vertex shader's cannot be told apart from the rest of GPU.
	Skinning  time.Duration
	Posing    time.Duration // with [Frame.Pose], culling and updating the instances
	Upload    time.Duration // choosing what is in view, and writing its joints
	Recording time.Duration // filling and submitting the command buffer
	GPU       time.Duration // by timestamps, without the pre-pass; negative if the device has none

	Draws, Triangles int   // as submitted, after culling
	UploadedBytes    int64 // written for the GPU in this frame
	DeviceBytes      int64 // all the memory that the renderer has from Vulkan
	// Simplifying says that levels of detail were still being made, which a window does not wait for.
	Simplifying bool
}
