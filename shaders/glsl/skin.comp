#version 450
// The compute pre-pass: x runs over vertices, and y over runs of instances.

#include "features.glsl"
#include "deform.glsl"
#include "store.glsl"

layout(local_size_x = 64) in; // few enough that a coarse level of detail fills most of a group
const uint GROUP_INSTANCES = 32; // a vertex is loaded once for this many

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
        Vertex v = load(gl_GlobalInvocationID.x);
        uint first = gl_WorkGroupID.y * GROUP_INSTANCES, end = min(first + GROUP_INSTANCES, instances.length());
        for (uint i = first; i < end; i++) {
            // A software device is slow to read each word, even one that is never used.
            Instance instance = Instance(instances[i].x, 0, 0);
            if (MORPHED > 0) instance = Instance(instance.firstRow, instances[i].y, instances[i].z);
            store(deform(v, instance), i);
        }
    }
}
