#version 450
// Morphs and skins a vertex, unless a pre-pass has, and projects it.

#include "features.glsl"
#include "view.glsl"
#include "deform.glsl"
#include "attributes.glsl"
#define VARYING out
#include "varyings.glsl"

// One influence's part of the vertex's colour under SHADING_WEIGHTS. With one joint
// shown, alpha sums that joint's weight, and the fragment shader turns it into heat.
vec4 paintInfluence(uint joint, float weight) {
    float hue = fract(joint * 0.618034); // the golden ratio keeps neighbours far apart
    vec3 rainbow = clamp(abs(fract(hue + vec3(0, 2, 1) / 3) * 6 - 3) - 1, 0.04, 0.85);
    return weight * (mesh.shownJoint == ALL_JOINTS ? vec4(rainbow, -1) : vec4(0, 0, 0, int(joint) == mesh.shownJoint));
}

vec4 paintWeights(Vertex v) {
    if (INFLUENCES == 0) {
        return mesh.shownJoint == ALL_JOINTS ? vec4(0.4, 0.4, 0.4, -1) : paintInfluence(0, 1);
    }
    vec4 paint = vec4(0);
    for (uint i = 0; i < 4; i++) {
        paint += paintInfluence(v.joints[i], v.weights[i]);
    }
    for (uint i = 0; i < mesh.moreInfluences; i++) {
        vec2 influence = furtherInfluence(v, i);
        paint += paintInfluence(uint(influence.x), influence.y);
    }
    return paint;
}

void main() {
    Vertex v = worldVertex();
    gl_Position = view.clip * vec4(v.position, 1);
#ifndef LEAN
    if (POINTS) gl_PointSize = view.pointSize;
#endif
    if (SHADING != SHADING_UNLIT && SHADING != SHADING_SHADOW) {
        if (NORMALS) normal = unitOr(v.normal, vec3(0, 1, 0));
        if (TANGENTS) tangent = vec4(unitOr(v.tangent.xyz, vec3(0)), v.tangent.w);
    }
    if (UV_SETS != 0) uvs = vec4((UV_SETS & 1) != 0 ? inUV0 : vec2(0), (UV_SETS & 2) != 0 ? inUV1 : vec2(0));
#ifdef WIDE
    for (uint i = 0; i < MORE_UVS; i++) moreUVs[i] = inMoreUVs[i];
#endif
    if (SHADING == SHADING_WEIGHTS) {
        color = paintWeights(v);
    } else if (COLORS) {
        color = inColor;
    }
}
