#version 450
// A colour, cut to shape by the glyph atlas. Lines use it with a white one.

#include "features.glsl"
#include "view.glsl"
#include "fragment.glsl"

layout(set = 3, binding = 1) uniform sampler2D atlas;

layout(location = 0) in vec4 color; // sRGB
layout(location = 1) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    result = vec4(linearFromSRGB(color.rgb), 1) * color.a * textureLod(atlas, uv, 0).r;
}
