#version 450
// An end of a coloured line in the world.

#include "view.glsl"

layout(location = 0) in vec3 inPosition;
layout(location = 1) in vec4 inColor;
layout(location = 0) out vec4 color;
layout(location = 1) out vec2 uv;

void main() {
    gl_Position = view.clip * vec4(inPosition, 1);
    color = vec4(linearFromSRGB(inColor.rgb), 1) * inColor.a;
    uv = vec2(0);
}
