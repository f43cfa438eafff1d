// The metallic-roughness BRDF of the glTF specification's appendix B, with the
// layers that KHR_materials_specular, _sheen and _clearcoat add.

layout(set = 0, binding = 2) uniform sampler2D environment; // blurred more at each mip level
layout(set = 0, binding = 3) uniform sampler2D brdfTable;

const float ROUGHEST_LEVEL = 5;

vec3 fresnel(vec3 headOn, float cosine) {
    float x = 1 - clamp(cosine, 0, 1), squared = x * x;
    return headOn + (1 - headOn) * (squared * squared * x);
}

// GGX microfacets, with Smith's height-correlated shadowing.
float specularLobe(float roughness, vec3 n, vec3 l, vec3 v, vec3 h) {
    float alpha = max(roughness * roughness, 2e-3), a2 = alpha * alpha;
    float nl = max(dot(n, l), 0), nv = max(dot(n, v), 1e-4), nh = max(dot(n, h), 0);
    float d = max(nh * nh * (a2 - 1) + 1, a2);
    float visibility = 0.5 / (nl * sqrt(a2 + (1 - a2) * nv * nv) + nv * sqrt(a2 + (1 - a2) * nl * nl));
    return visibility * a2 / (PI * d * d);
}

// Conty and Kulla's fit, from "Production Friendly Microfacet Sheen BRDF".
float sheenFit(float x, float alpha) {
    float t = (1 - alpha) * (1 - alpha);
    return mix(21.5473, 25.3245, t) / (1 + mix(3.82987, 3.32435, t) * pow(max(x, 1e-6), mix(0.19823, 0.16801, t)))
        + mix(-1.97760, -1.27393, t) * x + mix(-4.32054, -4.85967, t);
}

float sheenShadowing(float cosine, float alpha) {
    return exp(cosine < 0.5 ? sheenFit(cosine, alpha) : 2 * sheenFit(0.5, alpha) - sheenFit(1 - cosine, alpha));
}

float sheenLobe(float roughness, vec3 n, vec3 l, vec3 v, vec3 h) {
    float alpha = max(roughness * roughness, 5e-3);
    float nl = max(dot(n, l), 1e-4), nv = max(dot(n, v), 1e-4), nh = dot(n, h);
    float distribution = (2 + 1 / alpha) * pow(max(1 - nh * nh, 1e-6), 0.5 / alpha) / (2 * PI);
    return distribution * min(1 / ((1 + sheenShadowing(nv, alpha) + sheenShadowing(nl, alpha)) * 4 * nv * nl), 1);
}

// Red and green are the scale and bias of the specular lobe's albedo, and blue is the sheen's albedo.
vec3 albedos(vec3 n, vec3 v, float roughness) {
    return textureLod(brdfTable, vec2(dot(n, v), roughness), 0).rgb;
}

// The share of light that gets past the sheen to the layers below.
float underSheen(Surface s) {
    return max(1 - maxOf(s.sheenColor) * albedos(s.normal, s.toEye, s.sheenRoughness).b, 0);
}

float coatCover(Surface s) {
    return s.coat * fresnel(vec3(0.04), dot(s.coatNormal, s.toEye)).r;
}

// The light that reaches the eye for each lux that arrives from the direction l.
vec3 pbrDirect(Surface s, vec3 l) {
    vec3 v = s.toEye, h = unitOr(l + v, s.normal);
    float lobe = specularLobe(s.roughness, s.normal, l, v, h) * view.specular;
    vec3 reflected = s.specular * fresnel(s.reflectance, dot(v, h));
    vec3 dielectric = (1 - maxOf(reflected)) * s.base / PI + reflected * lobe;
    vec3 light = mix(dielectric, fresnel(s.base, dot(v, h)) * lobe, s.metallic);
    if (SHEEN) light = light * underSheen(s) + s.sheenColor * sheenLobe(s.sheenRoughness, s.normal, l, v, h);
    light *= max(dot(s.normal, l), 0);
    if (CLEARCOAT) light = mix(light, vec3(specularLobe(s.coatRoughness, s.coatNormal, l, v, h) * max(dot(s.coatNormal, l), 0)), coatCover(s));
    return light;
}

// The environment as a white matt surface reflects it, from spherical harmonics.
vec3 diffuseLight(vec3 n) {
    vec4 sum = view.irradiance[0] + view.irradiance[1] * n.y + view.irradiance[2] * n.z + view.irradiance[3] * n.x
        + view.irradiance[4] * n.x * n.y + view.irradiance[5] * n.y * n.z + view.irradiance[6] * (3 * n.z * n.z - 1)
        + view.irradiance[7] * n.x * n.z + view.irradiance[8] * (n.x * n.x - n.y * n.y);
    return max(sum.rgb, 0);
}

vec3 mirroredLight(vec3 n, vec3 v, float roughness) {
    // A rough lobe leans from the mirror direction towards the normal.
    float alpha = roughness * roughness;
    vec3 direction = unitOr(mix(reflect(-v, n), n, alpha * alpha), n);
    return textureLod(environment, panoramaUV(direction), roughness * ROUGHEST_LEVEL).rgb;
}

// Splits what microfacets reflect into one bounce and all further ones, without which rough
// metal is too dark: Fdez-Agüera, "A Multiple-Scattering Microfacet Model for Real-Time Image-based Lighting".
void scatter(vec3 headOn, vec2 albedo, out vec3 once, out vec3 again) {
    once = headOn * albedo.x + albedo.y;
    float lost = 1 - albedo.x - albedo.y;
    vec3 average = headOn + (1 - headOn) / 21;
    again = once * average * lost / (1 - average * lost);
}

vec3 pbrAmbient(Surface s) {
    vec3 diffuse = diffuseLight(s.normal), mirrored = mirroredLight(s.normal, s.toEye, s.roughness);
    vec2 albedo = albedos(s.normal, s.toEye, s.roughness).rg;
    vec3 once, again;
    scatter(s.reflectance, albedo, once, again);
    vec3 dielectric = s.specular * (once * mirrored + again * diffuse) + (1 - s.specular * maxOf(once + again)) * s.base * diffuse;
    scatter(s.base, albedo, once, again);
    vec3 light = mix(dielectric, once * mirrored + again * diffuse, s.metallic);
    if (SHEEN) light = light * underSheen(s) + s.sheenColor * min(albedos(s.normal, s.toEye, s.sheenRoughness).b, 1) * diffuse;
    float reach = s.occlusion * view.environmentStrength;
    light = light * reach + s.emissive;
    if (CLEARCOAT) light = mix(light, mirroredLight(s.coatNormal, s.toEye, s.coatRoughness) * reach, coatCover(s));
    return light;
}
