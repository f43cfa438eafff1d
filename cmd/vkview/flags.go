package main

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vkview/internal/app/stage"
	"vkview/vk"
)

const defaultFPS = 24

// options holds the flags that commands share.
type options struct {
	stage.Settings
	renderer vk.Options
	size     image.Point
}

func newOptions() *options {
	o := &options{Settings: stage.Defaults(), size: image.Pt(1280, 720)}
	o.renderer.Samples = 4
	if dir, err := os.UserCacheDir(); err == nil {
		o.renderer.CacheDir = filepath.Join(dir, "vkview")
	}
	return o
}

// group adds flags under a heading of the help. One that the command has already is left out.
func group(cmd *cobra.Command, heading string, define func(f *pflag.FlagSet)) {
	flags := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	flags.SortFlags, cmd.Flags().SortFlags = false, false
	define(flags)
	flags.VisitAll(func(flag *pflag.Flag) { flag.Annotations = map[string][]string{headingKey: {heading}} })
	cmd.Flags().AddFlagSet(flags)
}

// addAllFlags is for the commands that draw.
func (o *options) addAllFlags(cmd *cobra.Command) {
	o.addPoseFlags(cmd)
	o.addPictureFlags(cmd)
	o.addCameraFlags(cmd)
	o.addStageFlags(cmd)
	o.addInputFlags(cmd)
	o.addDeviceFlags(cmd)
}

func (o *options) addInputFlags(cmd *cobra.Command) {
	in := &o.Import
	group(cmd, "Input", func(f *pflag.FlagSet) {
		f.StringArrayVar(&in.Morphs, "morph", nil, "an OBJ `POSE` to use as a blend shape; repeatable")
		f.StringVar(&in.Bake, "bake", "", "an NCCA point bake `FILE` for an OBJ")
		f.Var(into(&in.FPS, "N", number[float64](0.001, 10000)).showing(fmt.Sprint(defaultFPS)), "fps", "frames a second, of a point bake or a film")
		f.Var(optional(&in.Range, "A:B", interval(number[float64](0, largest))), "range", "play only these frames of the timeline")
		f.Var(optional(&o.Scene, "INDEX", whole(0)), "scene", "which of the file's scenes to use")
		f.BoolVar(&in.Confine, "confine", false, "read nothing outside the model's folder")
		f.Var(into(&in.Limits.Scale, "FACTOR", number[float64](1e-9, 1e6)), "limit-scale", "multiply the limits on the size of input")
	})
	motion := &o.Motion
	group(cmd, "Animation", func(f *pflag.FlagSet) {
		f.StringArrayVar(&motion.Animations, "animation", nil, "add the clips of `FILE`, retargeted if its rig differs; repeatable")
		f.StringVar(&motion.JointMap, "joint-map", "", "a JSON `FILE` that says which of its joints the model's follow")
		f.BoolVar(&motion.InPlace, "in-place", false, "take the travel out of every clip")
		f.BoolVar(&motion.PlantFeet, "plant-feet", false, "hold a retargeted foot still while the source's is planted")
	})
}

func (o *options) addClipFlags(cmd *cobra.Command) {
	group(cmd, "Pose", func(f *pflag.FlagSet) {
		f.StringArrayVar(&o.Clips, "clip", nil, "the clip to play: `NAME`, index, none or all; repeat as NAME:WEIGHT to mix (default the first)")
		f.Var(into(&o.Weights, "W,W", list(",", 0, anyNumber)), "weights", "morph weights, in place of the file's")
		f.Var(choice(&o.Style.Method, stage.MethodNames), "method", "how joints are blended")
	})
}

func (o *options) addPoseFlags(cmd *cobra.Command) {
	o.addClipFlags(cmd)
	group(cmd, "Pose", func(f *pflag.FlagSet) {
		f.StringArrayVar(&o.Expressions, "expression", nil, "hold a VRM avatar's expression: `NAME` or NAME:WEIGHT; repeatable")
		f.Var(into(&o.Time, "SECONDS", anyNumber), "time", "where in the clip to start")
		f.Var(withDefault(&o.Speed, "FACTOR", number[float32](-1000, 1000)), "speed", "playback speed; negative is backwards")
		f.Var(choice(&o.Loop, stage.LoopNames), "loop", "what happens at the end of the clip")
		f.Var(choice(&o.Style.Skinning, stage.SkinningNames), "skinning", "vertex shader, compute pre-pass, or SIMD on the CPU")
		f.BoolVar(&o.BindPose, "bind-pose", false, "show the mesh undeformed")
		f.Var(withDefault(&o.Instances, "N", whole(1)), "instances", "copies, on a square grid")
		f.Var(into(&o.Spacing, "DISTANCE", number[float32](1e-9, largest)), "spacing", "between copies (default a little more than the model's width)")
		f.Var(repeated(&o.Positions, "X,Y,Z", vector), "position", "where a file stands; the nth use is for the nth file")
		f.Var(repeated(&o.Rotations, "X,Y,Z", vector), "rotation", "how a file is turned, in degrees; likewise")
		f.Var(repeated(&o.Scales, "S|X,Y,Z", scale), "scale", "how a file is scaled; likewise")
		f.Var(withDefault(&o.Up, "AXIS", axis), "up", "the files' up axis, such as +Z")
	})
}

func (o *options) addPictureFlags(cmd *cobra.Command) {
	group(cmd, "Picture", func(f *pflag.FlagSet) {
		f.Var(withDefault(&o.size, "WxH", dimensions), "resolution", "in pixels")
		f.Var(withDefault(&o.renderer.Samples, "N", sampleCount), "msaa", "samples a pixel")
		f.Var(into(&o.Style.LOD, "PIXELS", errorBound).showing(fmt.Sprint(vk.DefaultLOD)), "lod", "the error that levels of detail may show; 0 keeps every triangle")
		f.BoolVar(&o.Style.ShowLevels, "show-lod", false, "give each level of detail a colour")
		f.Var(choice(&o.Style.Shading, stage.ShadingNames), "shading", "how surfaces are coloured")
		f.StringVar(&o.Joint, "joint", "", "the joint, by `NAME` or index, whose weights are shown")
		f.StringVar(&o.Variant, "variant", "", "a material variant, by `NAME` or index")
		f.Var(choice(&o.Style.Fill, stage.FillNames), "fill", "how triangles are drawn")
		f.BoolVar(&o.Style.BackFaces, "back-faces", false, "turn back-face culling off")
		f.BoolVar(&o.Skeleton, "skeleton", false, "draw the skeleton over the mesh")
		f.BoolVar(&o.Normals, "normals", false, "draw the vertex normals")
		f.BoolVar(&o.Bounds, "bounds", false, "draw the posed bounds")
		f.Var(choice(&o.Split, stage.SplitNames), "split", "side by side: linear and dual-quaternion, or CPU and GPU")
		f.Var(into(&o.renderer.Anisotropy, "N", whole(1)), "anisotropy", "anisotropic filtering (default 16 on a GPU, 1 on a software device)")
	})
}

func errorBound(text string) (float32, error) {
	pixels, err := number[float32](0, 1000)(text)
	return cmp.Or(pixels, vk.FullDetail), err
}

func sampleCount(text string) (int, error) {
	n, err := whole(1)(text)
	if err != nil || n > 64 || n&(n-1) != 0 {
		return 0, errors.New("want 1, 2, 4, 8, 16, 32 or 64")
	}
	return n, nil
}

func (o *options) addCameraFlags(cmd *cobra.Command) {
	group(cmd, "Camera", func(f *pflag.FlagSet) {
		f.Var(optional(&o.CameraPosition, "X,Y,Z", vector), "camera-position", "where the camera is (default frames the model from the +Z side)")
		f.Var(optional(&o.CameraFocalPoint, "X,Y,Z", vector), "camera-focal-point", "what it looks at")
		f.Var(withDefault(&o.CameraViewAngle, "DEGREES", number[float32](0.01, 179)), "camera-view-angle", "vertical")
		f.Var(optional(&o.CameraIndex, "INDEX", whole(0)), "camera-index", "use one of the file's own cameras")
		f.BoolVar(&o.Follow, "follow", false, "keep up with root motion")
	})
}

func (o *options) addStageFlags(cmd *cobra.Command) {
	look := &o.Look
	group(cmd, "Stage", func(f *pflag.FlagSet) {
		f.Var(withDefault(&look.Background, "#RRGGBB", hexColor), "background", "a flat colour")
		f.BoolVar(&look.NoBackground, "no-background", false, "leave the background transparent")
		f.StringVar(&o.Skybox, "skybox", "", "a panorama or cube-map `IMAGE` behind the model, or the word environment")
		f.BoolVar(&look.Ground, "ground", look.Ground, "a ground that takes shadows")
		f.BoolVar(&look.Shadows, "shadows", look.Shadows, "shadows on the ground")
		f.BoolVar(&look.SelfShadows, "self-shadows", look.SelfShadows, "the model shades itself")
		f.BoolVar(&look.Grid, "grid", look.Grid, "a floor grid")
		f.Var(into(&look.Fog, "DENSITY", notNegative), "fog", "fog, for the scene's size; 1 is thick")
		f.Var(optional(&look.FogColor, "#RRGGBB", hexColor), "fog-color", "its colour (default the background's)")
		f.Var(optional(&look.LightDirection, "X,Y,Z", direction), "light-direction", "towards the light (default over the camera's shoulder)")
		f.Var(withDefault(&look.LightColor, "#RRGGBB", hexColor), "light-color", "its colour")
		f.Var(optional(&look.LightIntensity, "N", notNegative), "light-intensity", "its strength; 1 makes white white (default 0.8, or 0.4 with pbr)")
		f.Var(withDefault(&look.Specular, "N", notNegative), "specular", "the strength of highlights")
		f.Var(optional(&look.Ambient, "N", notNegative), "ambient", "ambient light, for phong (default 0.36)")
		f.BoolVar(&look.ModelLights, "model-lights", look.ModelLights, "use the file's own lights, if it has any")
		f.StringVar(&o.Environment, "environment", "", "a Radiance .hdr `FILE` to light pbr with (default a studio)")
		f.Var(optional(&look.EnvironmentIntensity, "N", notNegative), "environment-intensity", "its strength (default 1, or 0.65 for the studio)")
		f.Var(optional(&look.Exposure, "N", notNegative), "exposure", "multiplies all light (default 1)")
		f.BoolVar(&look.ToneMap, "tone-mapping", look.ToneMap, "Khronos PBR Neutral, for pbr")
	})
}

func (o *options) addDeviceFlags(cmd *cobra.Command) {
	group(cmd, "Device", func(f *pflag.FlagSet) {
		deviceFlags(f, &o.renderer)
		f.BoolVar(&o.Style.AllTriangles, "all-triangles", false, "stop the cpu path from culling triangles for a software device")
	})
}

func deviceFlags(f *pflag.FlagSet, renderer *vk.Options) {
	f.StringVar(&renderer.Device, "device", "", "the `GPU`: an index, a type or part of a name (default the best)")
	f.BoolVar(&renderer.Validate, "validate", false, "run the Khronos validation layer, and fail on any error")
}
