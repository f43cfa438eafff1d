// Self-shadows, by percentage-closer filtering of a shadow map.

// How near to the key light the first surface is, along each of its rays.
layout(set = 0, binding = 1) uniform sampler2D shadowMap;

// The share of the key light that reaches this fragment.
float keyLightShare() {
    // A surface that slants away from the light would shade itself, unless it is lifted clear of the texels around it.
    vec3 n = frontNormal();
    float facing = dot(n, view.toKeyLight), slant = sqrt(max(1 - facing * facing, 0));
    vec3 lift = n * ((facing < 0 ? -1 : 1) * view.shadowTexel * (1 + 1.2 * view.shadowRadius * slant));
    vec3 at = vec4(fromEye() + lift, 1) * view.toShadowMap;
    // Weights fall smoothly to nothing at the radius, so that a texel's edge never shows as the model moves.
    vec2 middle = round(at.xy), size = textureSize(shadowMap, 0);
    float reached = 0, total = 0;
    for (int y = -2; y <= 2; y += 2) {
        for (int x = -2; x <= 2; x += 2) {
            vec2 corner = middle + vec2(x, y), offset = corner - at.xy; // where four texels meet
            vec4 tent = max(view.shadowRadius - abs(offset.xxyy + vec4(-0.5, 0.5, -0.5, 0.5)), 0);
            vec4 weights = tent.xyyx * tent.wwzz; // in the order that textureGather uses
            reached += dot(weights, step(textureGather(shadowMap, corner / size), vec4(at.z + view.shadowBias)));
            total += dot(weights, vec4(1));
        }
    }
    return reached / total;
}
