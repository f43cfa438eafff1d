package stage

import (
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

// What the command line, the window and reports call each choice, indexed by its value.
var (
	SkinningNames = []string{vk.GPU: "gpu", vk.Compute: "compute", vk.CPU: "cpu"}
	MethodNames   = []string{skin.Linear: "linear", skin.DualQuaternion: "dual-quaternion"}
	ShadingNames  = []string{vk.Phong: "phong", vk.PBR: "pbr", vk.Unlit: "unlit", vk.Normals: "normals", vk.Weights: "weights"}
	FillNames     = []string{vk.Solid: "solid", vk.Wireframe: "wireframe", vk.Points: "points"}
	LoopNames     = []string{scene.Repeat: "repeat", scene.Once: "once", scene.PingPong: "ping-pong"}
	SplitNames    = []string{NoSplit: "none", SplitMethod: "method", SplitSkinning: "skinning"}
)
