#version 450
// Leaves holes in the shadow map where a material's alpha has them. Other materials need no fragment shader there.

#define PLAIN
#include "features.glsl"
#include "view.glsl"
#include "fragment.glsl"
#define VARYING in
#include "varyings.glsl"
#include "material.glsl"

void main() {
    if (cutAway(material.baseColor.a * paint().a)) discard;
}
