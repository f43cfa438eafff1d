#version 450
// The compute pre-pass: x runs over vertices, and y over instances.

#include "features.glsl"
#include "deform.glsl"
#include "store.glsl"

layout(local_size_x = 64) in; // few enough that a coarse level of detail fills most of a group

layout(set = 2, binding = 1, std430) readonly buffer Instances { uvec4 instances[]; };

Vertex load(uint i) {
    uint at = i * (DEFORMED_FLOATS + (INFLUENCES > 0 ? 6 : 0));
    Vertex v = Vertex(vec3(0), vec3(0), vec4(0), mesh.firstVertex + i, uvec4(0), vec4(0));
    loadGeometry(v, at);
    if (INFLUENCES > 0) {
        uint low = vertexWord(at + DEFORMED_FLOATS), high = vertexWord(at + DEFORMED_FLOATS + 1);
        v.joints = uvec4(low & 0xffff, low >> 16, high & 0xffff, high >> 16);
        v.weights = loadVector4(at + DEFORMED_FLOATS + 2);
    }
    return v;
}

void main() {
    if (gl_GlobalInvocationID.x < mesh.rangeLength) {
        uvec4 instance = instances[gl_WorkGroupID.y];
        store(deform(load(gl_GlobalInvocationID.x), Instance(instance.x, instance.y, instance.z)), gl_WorkGroupID.y);
    }
}
