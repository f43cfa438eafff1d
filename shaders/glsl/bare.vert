#version 450
// Places a vertex and passes nothing on, for shadows.

#include "features.glsl"
#include "view.glsl"
#include "deform.glsl"
#include "attributes.glsl"

void main() {
    gl_Position = view.clip * vec4(worldVertex().position, 1);
}
