#version 450
// The ground: a disc that fades into the background, with a grid and the shadow.

#include "features.glsl"
#include "view.glsl"
#include "fragment.glsl"

// The meshes, flattened onto the ground along the sun's rays.
layout(set = 0, binding = 1) uniform sampler2D shadowMask;

layout(location = 0) in vec2 place;
layout(location = 1) in vec2 maskUV;
layout(location = 2) in vec2 squares;
layout(location = 3) flat in vec4 lit;
layout(location = 4) flat in vec4 shaded;
layout(location = 5) flat in vec4 background;
layout(location = 0) out vec4 result;

float shadow() {
    const vec2 taps[4] = {{1.8, 0.6}, {-1.8, -0.6}, {-0.6, 1.8}, {0.6, -1.8}}; // in texels of a full-size mask
    float sum = 0;
    for (int i = 0; i < taps.length(); i++) {
        sum += textureLod(shadowMask, maskUV + taps[i] / 1024, 0).r;
    }
    return sum / taps.length();
}

// How much of this pixel lines cover. They stay a pixel wide, and fade where they would crowd.
// Every fifth is stronger.
float lines() {
    vec2 pixel = max(fwidth(squares), 1e-9), perSquare = 1 / pixel, fifths = squares * 0.2;
    vec2 fine = max(1 - abs(squares - roundEven(squares)) * perSquare, 0) * max(0.14 - 0.56 * pixel, 0);
    vec2 strong = max(1 - abs(fifths - roundEven(fifths)) * 5 * perSquare, 0) * max(0.3 - 0.24 * pixel, 0);
    return max(max(fine.x, fine.y), max(strong.x, strong.y));
}

void main() {
    float shade = SHADOWED ? shadow() : 0, opacity = lit.a;
    // A clear ground still catches the shadow, for pictures with no background.
    result = vec4(addFog(mix(lit.rgb, shaded.rgb, shade)) * opacity, opacity + (1 - opacity) * 0.5 * shade);
    result = gl_FrontFacing ? result : vec4(0); // from below, it would hide the model
    result = mix(result, vec4(addFog(vec3(0.35)), 1), shaded.a * lines());
    float fade = 1 - smoothstep(0.2, 1, length(place));
    result *= fade * fade;
    if (ALPHA == ALPHA_OPAQUE) {
        result += background * (1 - result.a);
    }
}
