#version 450
// The compute pre-pass: x runs over vertices, and y over instances.

#include "features.glsl"
#include "deform.glsl"
#include "store.glsl"

layout(local_size_x = 128) in; // the most that every device allows

layout(set = 3, binding = 1, std430) readonly buffer Source { uint source[]; };
layout(set = 3, binding = 2, std430) readonly buffer Instances { uvec4 instances[]; };

vec3 loadVector(uint at) {
    return uintBitsToFloat(uvec3(source[at], source[at + 1], source[at + 2]));
}

vec4 loadVector4(uint at) {
    return vec4(loadVector(at), uintBitsToFloat(source[at + 3]));
}

// Does by hand what vertex input does for a vertex shader.
Vertex load(uint i) {
    uint at = i * (DEFORMED_FLOATS + (INFLUENCES > 0 ? 6 : 0));
    Vertex v = Vertex(loadVector(at), vec3(0), vec4(0), mesh.firstVertex + i, uvec4(0), vec4(0));
    if (NORMALS) v.normal = loadVector(at + 3);
    if (TANGENTS) v.tangent = loadVector4(at + 6);
    if (INFLUENCES > 0) {
        uint low = source[at + DEFORMED_FLOATS], high = source[at + DEFORMED_FLOATS + 1];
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
