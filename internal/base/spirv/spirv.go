// Package spirv is where the renderer gets its shaders.
package spirv

import "vkview/shaders"

// Read returns a compiled shader, such as mesh.vert. It is a variable so that a test can plant a wrong one.
var Read = func(name string) ([]byte, error) { return shaders.SPIRV.ReadFile("spirv/" + name + ".spv") }
