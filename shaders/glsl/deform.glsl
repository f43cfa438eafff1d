// Morphing and skinning, for the vertex shaders and the compute shader alike.
// skin.Reference is the same arithmetic in Go.

// Descriptor set 1. The joint buffer holds matrix rows, and lists of active morph
// targets. It is bound twice: some devices read it much faster as texels.
layout(set = 1, binding = 0, std430) readonly buffer JointRows { vec4 jointRows[]; };
layout(set = 1, binding = 1) uniform samplerBuffer jointTexels;
// Morph deltas, and influences past the fourth, as one long array of floats. It is
// an image because a storage buffer may be limited to 128 MiB, and a point bake is not.
layout(set = 1, binding = 2) uniform sampler2DArray meshData;
// Vertices that a shader fetches by itself, likewise bound twice: the compute
// shader's input or, for the vertex shader, a pre-pass's output.
layout(set = 1, binding = 3, std430) readonly buffer VertexWords { uint vertexWords[]; };
layout(set = 1, binding = 4) uniform usamplerBuffer vertexTexels;

// It matches `meshConstants` in vk/model.go.
layout(push_constant) uniform Mesh {
    uint vertexCount;
    uint morphData;     // where the deltas start in meshData
    uint influenceData; // where the further (joint, weight) pairs start
    uint moreInfluences;
    uint firstVertex; // the range that a pre-pass deforms
    uint rangeLength;
    uint firstWord; // where vertexWords starts in vertexTexels
    int shownJoint; // for SHADING_WEIGHTS
} mesh;

const int ALL_JOINTS = -1;

struct Vertex {
    vec3 position;
    vec3 normal;
    vec4 tangent;
    uint index;
    uvec4 joints; // the four heaviest, heaviest first
    vec4 weights;
};

// Where one instance's data is in the joint buffer.
struct Instance {
    uint firstRow;
    uint firstMorph;
    uint morphCount;
};

vec4 jointRow(uint row) {
    return (TEXELS & 1) != 0 ? texelFetch(jointTexels, int(row)) : jointRows[row];
}

uint vertexWord(uint at) {
    return (TEXELS & 2) != 0 ? texelFetch(vertexTexels, int(mesh.firstWord + at)).r : vertexWords[at];
}

vec3 loadVector(uint at) {
    return uintBitsToFloat(uvec3(vertexWord(at), vertexWord(at + 1), vertexWord(at + 2)));
}

vec4 loadVector4(uint at) {
    return vec4(loadVector(at), uintBitsToFloat(vertexWord(at + 3)));
}

// The position, normal and tangent are interleaved, as package skin writes them.
const uint DEFORMED_FLOATS = 3 + (NORMALS ? 3 : 0) + (TANGENTS ? 4 : 0);

// Does by hand what vertex input does for a vertex shader.
void loadGeometry(inout Vertex v, uint at) {
    v.position = loadVector(at);
    if (NORMALS) v.normal = loadVector(at + 3);
    if (TANGENTS) v.tangent = loadVector4(at + 6);
}

// Three rows of a transform. GLSL takes them as columns, so a vector goes on the left.
mat3x4 jointMatrix(uint row) {
    return mat3x4(jointRow(row), jointRow(row + 1), jointRow(row + 2));
}

float meshFloat(uint i) {
    return texelFetch(meshData, ivec3(i & 4095, (i >> 12) & 255, i >> 20), 0).r;
}

vec3 meshVector(uint i) {
    return vec3(meshFloat(i), meshFloat(i + 1), meshFloat(i + 2));
}

// The joint and weight of influence 4 + i.
vec2 furtherInfluence(Vertex v, uint i) {
    uint at = mesh.influenceData + 2 * (v.index * mesh.moreInfluences + i);
    return vec2(meshFloat(at), meshFloat(at + 1));
}

void morph(inout Vertex v, Instance instance) {
    // A target is all its position deltas, then all its normals', then all its tangents'.
    uint plane = 3 * mesh.vertexCount;
    for (uint i = 0; i < instance.morphCount; i++) {
        vec4 entry = jointRow(instance.firstMorph + i); // target, weight
        uint at = mesh.morphData + uint(entry.x) * MORPHED * plane + 3 * v.index;
        v.position += entry.y * meshVector(at);
        if (MORPHED > 1) v.normal += entry.y * meshVector(at + plane);
        if (MORPHED > 2) v.tangent.xyz += entry.y * meshVector(at + 2 * plane);
    }
}

// The weighted sum of a vertex's joints. For linear skinning that is just a matrix.
// For dual quaternions, the matrix holds the joints' scale, which they cannot.
struct Blend {
    mat3x4 matrix;
    vec4 real, dual;
    vec4 heaviest;
};

void addJoint(inout Blend blend, Instance instance, uint joint, float weight, bool first) {
    uint row = instance.firstRow + joint * (DUAL_QUATERNION ? 5 : 3);
    blend.matrix += weight * jointMatrix(row);
    if (DUAL_QUATERNION) {
        vec4 real = jointRow(row + 3);
        if (first) blend.heaviest = real;
        // q and -q are one rotation, but only the nearer of them blends the short way.
        weight = dot(real, blend.heaviest) < 0 ? -weight : weight;
        blend.real += weight * real;
        blend.dual += weight * jointRow(row + 4);
    }
}

Blend blendJoints(Vertex v, Instance instance) {
    Blend blend = Blend(mat3x4(0), vec4(0), vec4(0), vec4(0));
    addJoint(blend, instance, INFLUENCES > 0 ? v.joints.x : 0, INFLUENCES > 1 ? v.weights.x : 1, true);
    if (INFLUENCES > 1) addJoint(blend, instance, v.joints.y, v.weights.y, false);
    if (INFLUENCES > 2) addJoint(blend, instance, v.joints.z, v.weights.z, false);
    if (INFLUENCES > 3) addJoint(blend, instance, v.joints.w, v.weights.w, false);
    if (INFLUENCES > 4) {
        for (uint i = 0; i < mesh.moreInfluences; i++) {
            vec2 influence = furtherInfluence(v, i);
            if (influence.y == 0) break;
            addJoint(blend, instance, uint(influence.x), influence.y, false);
        }
    }
    return blend;
}

void applyMatrix(inout Vertex v, mat3x4 m) {
    v.position = vec4(v.position, 1) * m;
    // Normals need the inverse transpose. The cofactors point the same way, up to
    // the determinant's sign, and do not divide by zero when a scale does.
    mat3 cofactors = mat3(cross(m[1].xyz, m[2].xyz), cross(m[2].xyz, m[0].xyz), cross(m[0].xyz, m[1].xyz));
    float mirror = dot(m[0].xyz, cofactors[0]) < 0 ? -1 : 1;
    v.normal = mirror * (v.normal * cofactors);
    v.tangent = vec4(v.tangent.xyz * mat3(m), mirror * v.tangent.w);
}

vec3 rotate(vec4 q, vec3 v) {
    return v + 2 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

// Kavan, Collins, Žára and O'Sullivan, "Geometric Skinning with Approximate Dual Quaternion Blending".
void applyDualQuaternion(inout Vertex v, vec4 real, vec4 dual) {
    float scale = inversesqrt(dot(real, real));
    real *= scale;
    dual *= scale;
    v.position = rotate(real, v.position) + 2 * (real.w * dual.xyz - dual.w * real.xyz + cross(real.xyz, dual.xyz));
    v.normal = rotate(real, v.normal);
    v.tangent.xyz = rotate(real, v.tangent.xyz);
}

// Takes a vertex from the bind pose to the world. Its normal and tangent may have any length.
Vertex deform(Vertex v, Instance instance) {
    if (MORPHED > 0) morph(v, instance);
    Blend blend = blendJoints(v, instance);
    applyMatrix(v, blend.matrix);
    if (DUAL_QUATERNION) applyDualQuaternion(v, blend.real, blend.dual);
    return v;
}
