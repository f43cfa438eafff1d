#version 450
// Shades a fragment of a mesh. The output is linear and premultiplied by its
// alpha; the sRGB image that it goes to applies the curve after blending.

#include "features.glsl"
#include "view.glsl"
#include "fragment.glsl"
#define VARYING in
#include "varyings.glsl"
#include "material.glsl"
#include "film.glsl"
#include "surface.glsl"
#include "glass.glsl"
#include "phong.glsl"
#include "pbr.glsl"
#include "toon.glsl"
#include "shadow.glsl"

layout(location = 0) out vec4 result;

// The light that reaches the eye for each lux from a light, of which a share gets past the shadows.
vec3 direct(Surface s, vec3 toLight, float unshadowed) {
    if (TOON) return toonDirect(s, toLight, unshadowed);
    return (SHADING == SHADING_PBR ? pbrDirect(s, toLight) : phongDirect(s, toLight)) * unshadowed;
}

// One of the model's own lights, as KHR_lights_punctual describes them.
vec3 modelLight(Surface s, Light light, float unshadowed) {
    vec3 offset = light.positional > 0 ? light.position - view.eye - fromEye() : -light.direction;
    float squared = max(dot(offset, offset), 1e-12);
    vec3 toLight = offset * inversesqrt(squared);
    float ranged = squared * light.inverseRange * light.inverseRange;
    float cone = clamp(dot(light.direction, -toLight) * light.coneScale + light.coneOffset, 0, 1);
    return direct(s, toLight, unshadowed) * light.color * (clamp(1 - ranged * ranged, 0, 1) * cone * cone / squared);
}

// The colour of a surface, and in alpha how much it hides of a transparent background.
vec4 lit(Surface s) {
    vec4 behind = TRANSMISSION ? seenThrough(s) : vec4(0, 0, 0, 1);
    float key = SHADOWED ? keyLightShare() : 1;
    vec3 light = TOON ? toonAmbient(s, key) : SHADING == SHADING_PBR ? pbrAmbient(s, behind.rgb) : phongAmbient(s, behind.rgb);
    light += direct(s, -view.sunDirection, MODEL_LIGHTS && view.keyLight != SUN ? 1 : key) * view.sunColor;
    if (MODEL_LIGHTS) {
        for (uint i = 0; i < view.lightCount; i++) {
            light += modelLight(s, view.lights[i], SHADOWED && view.keyLight == int(i) ? key : 1);
        }
    }
    vec3 color = expose(light);
    // Colours are premultiplied, so a highlight on clear glass needs some alpha to show.
    return vec4(color, TRANSMISSION ? clamp(mix(1, behind.a, clearness(s)), min(maxOf(color), 1), 1) : 1);
}

// Blue through green to red, as riggers know it from weight painting.
vec3 heat(float weight) {
    vec3 ramp = clamp(vec3(4 * weight - 2, 2 - abs(4 * weight - 2), 2 - 4 * weight), 0, 1);
    return ramp * ramp * (weight > 0 ? 1 : 0.25);
}

void main() {
    vec4 painted = paint(), shaded = vec4(1);
    if (SHADING == SHADING_UNLIT) {
        shaded.rgb = addFog(material.baseColor.rgb * painted.rgb + emission());
    } else if (SHADING == SHADING_NORMALS) {
        // Undo the curve that the image will apply, so that it holds the plain numbers.
        shaded.rgb = linearFromSRGB(shadingNormal() * 0.5 + 0.5);
    } else if (SHADING == SHADING_WEIGHTS) {
        shaded.rgb = (color.a < -0.5 ? color.rgb : heat(color.a)) * (0.35 + 0.65 * abs(dot(frontNormal(), viewRay())));
    } else if (SHADING != SHADING_SHADOW) {
        shaded = lit(readSurface(painted.rgb));
        shaded.rgb = addFog(shaded.rgb);
    }
    float alpha = material.baseColor.a * painted.a;
    if (SHADING == SHADING_SHADOW && ALPHA == ALPHA_BLEND) alpha *= 1 - 0.6 * material.transmission; // glass casts a paler shadow
    // Last, because the derivatives above need this fragment's neighbours to be alive.
    if (cutAway(alpha)) discard;
    result = ALPHA == ALPHA_BLEND || ALPHA == ALPHA_CLEAR_PART ? min(shaded, 1) * clamp(alpha, 0, 1) : shaded;
}
