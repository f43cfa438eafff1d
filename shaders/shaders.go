// Package shaders embeds the compiled shaders, so that users need no shader
// compiler. The sources are in the glsl folder. Which shaders there are, and
// their interfaces, are the renderer's business and may change.
package shaders

import "embed"

//go:generate ../tools/glslc.sh

// SPIRV holds a file spirv/NAME.spv for each shader, as in spirv/mesh.vert.spv.
//
//go:embed spirv/*.spv
var SPIRV embed.FS
