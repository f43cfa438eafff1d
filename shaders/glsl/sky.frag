#version 450
// Looks up each pixel's ray in a panorama.

#include "features.glsl"
#include "view.glsl"
#include "fragment.glsl"

layout(set = 3, binding = 1) uniform sampler2D panorama;

layout(location = 0) out vec4 result;

void main() {
    vec3 sky = textureLod(panorama, panoramaUV(viewRay()), 0).rgb;
    result = vec4(TONE_MAP ? expose(sky) : sky, 1);
}
