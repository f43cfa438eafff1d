#version 450
// A corner of a triangle of the overlay, given in pixels.

#include "view.glsl"

layout(location = 0) in vec2 inPosition;
layout(location = 1) in vec2 inUV;
layout(location = 2) in vec4 inColor;
layout(location = 0) out vec4 color;
layout(location = 1) out vec2 uv;

void main() {
    gl_Position = vec4(inPosition * view.pixelToClip - 1, 0, 1);
    color = vec4(linearFromSRGB(inColor.rgb), 1) * inColor.a;
    uv = inUV;
}
