#version 450
// Shades a fragment of a mesh. The output is linear and premultiplied by its
// alpha; the sRGB image that it goes to applies the curve after blending.

#include "features.glsl"
#include "view.glsl"
#include "fragment.glsl"
#define VARYING in
#include "varyings.glsl"
#include "material.glsl"
#include "phong.glsl"
#include "pbr.glsl"

layout(location = 0) out vec4 result;

vec3 direct(Surface s, vec3 toLight) {
    return SHADING == SHADING_PBR ? pbrDirect(s, toLight) : phongDirect(s, toLight);
}

// One of the model's own lights, as KHR_lights_punctual describes them.
vec3 modelLight(Surface s, Light light) {
    vec3 offset = light.positional > 0 ? light.position - view.eye - fromEye() : -light.direction;
    float squared = max(dot(offset, offset), 1e-12);
    vec3 toLight = offset * inversesqrt(squared);
    float ranged = squared * light.inverseRange * light.inverseRange;
    float cone = clamp(dot(light.direction, -toLight) * light.coneScale + light.coneOffset, 0, 1);
    return direct(s, toLight) * light.color * (clamp(1 - ranged * ranged, 0, 1) * cone * cone / squared);
}

vec3 lit(Surface s) {
    vec3 light = SHADING == SHADING_PBR ? pbrAmbient(s) : phongAmbient(s);
    light += direct(s, -view.sunDirection) * view.sunColor;
    if (MODEL_LIGHTS) {
        for (uint i = 0; i < view.lightCount; i++) {
            light += modelLight(s, view.lights[i]);
        }
    }
    return expose(light);
}

// Blue through green to red, as riggers know it from weight painting.
vec3 heat(float weight) {
    vec3 ramp = clamp(vec3(4 * weight - 2, 2 - abs(4 * weight - 2), 2 - 4 * weight), 0, 1);
    return ramp * ramp * (weight > 0 ? 1 : 0.25);
}

void main() {
    vec4 painted = paint();
    vec3 shaded;
    if (SHADING == SHADING_SHADOW) {
        shaded = vec3(1);
    } else if (SHADING == SHADING_UNLIT) {
        shaded = addFog(material.baseColor.rgb * painted.rgb);
    } else if (SHADING == SHADING_NORMALS) {
        // Undo the curve that the image will apply, so that it holds the plain numbers.
        shaded = linearFromSRGB(shadingNormal(normalMap, NORMAL, material.normalScale) * 0.5 + 0.5);
    } else if (SHADING == SHADING_WEIGHTS) {
        shaded = (color.a < -0.5 ? color.rgb : heat(color.a)) * (0.35 + 0.65 * abs(dot(frontNormal(), viewRay())));
    } else {
        shaded = addFog(lit(readSurface(painted.rgb)));
    }
    float alpha = material.baseColor.a * painted.a;
    // Last, because the derivatives above need this fragment's neighbours to be alive.
    if (ALPHA == ALPHA_MASK && alpha < material.alphaCutoff) discard;
    result = ALPHA == ALPHA_BLEND ? vec4(min(shaded, 1), 1) * clamp(alpha, 0, 1) : vec4(shaded, 1);
}
