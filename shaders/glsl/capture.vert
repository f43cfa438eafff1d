#version 450
// Runs the vertex shader's deformation, and stores the result where the CPU can read it.

#include "features.glsl"
#include "deform.glsl"
#include "attributes.glsl"
#include "store.glsl"

void main() {
    store(worldVertex(), gl_InstanceIndex);
    gl_Position = vec4(0, 0, 0, 1);
    gl_PointSize = 1;
}
