#version 450
// A colour, cut to shape by the glyph atlas. Lines and panels have no use for that, and say that they are opaque.

#include "features.glsl"

layout(set = 3, binding = 1) uniform sampler2D atlas;

layout(location = 0) in vec4 color; // linear, and times its alpha
layout(location = 1) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    result = ALPHA == ALPHA_OPAQUE ? color : color * textureLod(atlas, uv, 0).r;
}
