// Writes deformed vertices to descriptor set 2.

layout(set = 2, binding = 0, std430) writeonly buffer Deformed { float deformed[]; };

void storeVector(uint at, vec3 v) {
    deformed[at] = v.x;
    deformed[at + 1] = v.y;
    deformed[at + 2] = v.z;
}

void store(Vertex v, uint instance) {
    uint at = (instance * mesh.rangeLength + v.index - mesh.firstVertex) * DEFORMED_FLOATS;
    storeVector(at, v.position);
    if (NORMALS) storeVector(at + 3, v.normal);
    if (TANGENTS) {
        storeVector(at + 6, v.tangent.xyz);
        deformed[at + 9] = v.tangent.w;
    }
}
