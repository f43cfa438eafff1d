// The metallic-roughness BRDF of the glTF specification's appendix B, with the
// layers that the KHR_materials extensions add.

layout(set = 0, binding = 2) uniform sampler2D environment; // blurred more at each mip level
layout(set = 0, binding = 3) uniform sampler2D brdfTable;
layout(set = 0, binding = 4) uniform sampler2D irradiance; // the environment, as a white matt surface reflects it

const float ROUGHEST_LEVEL = 5;

// GGX microfacets, with Smith's height-correlated shadowing.
float specularLobe(float roughness, vec3 n, vec3 l, vec3 v, vec3 h) {
    float alpha = max(roughness * roughness, 2e-3), a2 = alpha * alpha;
    float nl = max(dot(n, l), 0), nv = max(dot(n, v), 1e-4), nh = max(dot(n, h), 0);
    float d = max(nh * nh * (a2 - 1) + 1, a2);
    float visibility = 0.5 / (nl * sqrt(a2 + (1 - a2) * nv * nv) + nv * sqrt(a2 + (1 - a2) * nl * nl));
    return visibility * a2 / (PI * d * d);
}

// The same, with microfacets that are rougher along the surface's grooves than across them.
float stretchedLobe(Surface s, vec3 l, vec3 h) {
    float across = max(s.roughness * s.roughness, 2e-3), along = mix(across, 1, s.anisotropy * s.anisotropy);
    mat3 frame = mat3(s.along, s.across, s.normal);
    vec3 alphas = vec3(along, across, 1), facet = h * frame / alphas;
    float nl = max(dot(s.normal, l), 0), nv = max(dot(s.normal, s.toEye), 1e-4), d = dot(facet, facet);
    float visibility = 0.5 / (nl * length(s.toEye * frame * alphas) + nv * length(l * frame * alphas));
    return visibility / (PI * along * across * d * d);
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

// The share of light that gets past the sheen to the layers below, going one way.
float underSheen(Surface s, vec3 direction) {
    return max(1 - maxOf(s.sheenColor) * albedos(s.normal, direction, s.sheenRoughness).b, 0);
}

float coatCover(Surface s) {
    return s.coat * fresnel(vec3(0.04), dot(s.coatNormal, s.toEye)).r;
}

// What a leaf scatters from its far side, for each unit of light there.
vec3 scatteredThrough(Surface s) {
    return s.diffuseTransmissionColor * unabsorbed(dot(s.thickness, vec3(1.0 / 3)));
}

// What glass lets through from a light behind it: a highlight, as if that light were mirrored to the front.
vec3 shineThrough(Surface s, vec3 l) {
    vec3 mirrored = reflect(l, s.normal);
    float roughness = s.roughness * sqrt(bluntness(material.ior));
    float lobe = specularLobe(roughness, s.normal, mirrored, s.toEye, unitOr(mirrored + s.toEye, s.normal));
    return s.base * unabsorbed(length(pathInside(s, material.ior))) * lobe * max(dot(s.normal, mirrored), 0) * view.specular;
}

// A thin film replaces what the surface reflects. `below` is the light from under a non-metal's surface.
vec3 underFilm(Surface s, vec3 plain, vec3 below, vec3 mirrored) {
    vec3 dielectric = (1 - maxOf(s.filmOnDielectric)) * below + s.filmOnDielectric * mirrored;
    return mix(plain, mix(dielectric, s.filmOnMetal * mirrored, s.metallic), s.film);
}

// The light that reaches the eye for each lux that arrives from the direction l.
vec3 pbrDirect(Surface s, vec3 l) {
    float facing = dot(s.normal, l), front = max(facing, 0);
    vec3 v = s.toEye, inFront = (TRANSMISSION || DIFFUSE_TRANSMISSION) && facing < 0 ? reflect(l, s.normal) : l;
    vec3 h = unitOr(inFront + v, s.normal);
    float lobe = (ANISOTROPY ? stretchedLobe(s, l, h) : specularLobe(s.roughness, s.normal, l, v, h)) * front * view.specular;
    vec3 below = s.base * (front / PI);
    if (DIFFUSE_TRANSMISSION) below = mix(below, scatteredThrough(s) * (max(-facing, 0) / PI), s.diffuseTransmission);
    if (TRANSMISSION) below = mix(below, shineThrough(s, l), s.transmission);
    vec3 reflected = s.specular * fresnel(s.reflectance, dot(v, h));
    vec3 light = mix((1 - maxOf(reflected)) * below + reflected * lobe, fresnel(s.base, dot(v, h)) * lobe, s.metallic);
    if (IRIDESCENCE) light = underFilm(s, light, below, vec3(lobe));
    if (SHEEN) light = light * min(underSheen(s, v), underSheen(s, inFront)) + s.sheenColor * sheenLobe(s.sheenRoughness, s.normal, l, v, h) * front;
    if (CLEARCOAT) light = mix(light, vec3(specularLobe(s.coatRoughness, s.coatNormal, l, v, unitOr(l + v, s.normal)) * max(dot(s.coatNormal, l), 0)), coatCover(s));
    return light;
}

vec3 diffuseLight(vec3 n) {
    return textureLod(irradiance, panoramaUV(n), 0).rgb * view.environmentStrength;
}

vec3 mirroredLight(vec3 n, vec3 v, float roughness) {
    // A rough lobe leans from the mirror direction towards the normal.
    float alpha = roughness * roughness;
    vec3 direction = unitOr(mix(reflect(-v, n), n, alpha * alpha), n);
    return textureLod(environment, panoramaUV(direction), roughness * ROUGHEST_LEVEL).rgb * view.environmentStrength;
}

// Grooves reflect as a row of cylinders would, whose nearest sides lean towards the eye.
vec3 groovedNormal(Surface s) {
    float flatness = 1 - s.anisotropy * (1 - s.roughness);
    vec3 leaning = s.toEye - s.across * dot(s.across, s.toEye);
    return unitOr(mix(leaning, s.normal, flatness * flatness * flatness * flatness), s.normal);
}

// Splits what microfacets reflect into one bounce and all further ones, without which rough
// metal is too dark: Fdez-Agüera, "A Multiple-Scattering Microfacet Model for Real-Time Image-based Lighting".
void scatter(vec3 headOn, vec2 albedo, out vec3 once, out vec3 again) {
    once = headOn * albedo.x + albedo.y;
    float lost = 1 - albedo.x - albedo.y;
    vec3 average = headOn + (1 - headOn) / 21;
    again = once * average * lost / (1 - average * lost);
}

// `behind` is the light that arrives through glass.
vec3 pbrAmbient(Surface s, vec3 behind) {
    vec3 diffuse = diffuseLight(s.normal), mirrored = mirroredLight(ANISOTROPY ? groovedNormal(s) : s.normal, s.toEye, s.roughness);
    vec3 below = s.base * diffuse;
    if (DIFFUSE_TRANSMISSION) below = mix(below, scatteredThrough(s) * diffuseLight(-s.normal), s.diffuseTransmission);
    if (TRANSMISSION) below = mix(below, behind, s.transmission);
    vec2 albedo = albedos(s.normal, s.toEye, s.roughness).rg;
    vec3 once, again;
    scatter(s.reflectance, albedo, once, again);
    vec3 dielectric = s.specular * (once * mirrored + again * diffuse) + (1 - s.specular * maxOf(once + again)) * below;
    scatter(s.base, albedo, once, again);
    vec3 light = mix(dielectric, once * mirrored + again * diffuse, s.metallic);
    if (IRIDESCENCE) light = underFilm(s, light, below, mirrored);
    if (SHEEN) light = light * underSheen(s, s.toEye) + s.sheenColor * min(albedos(s.normal, s.toEye, s.sheenRoughness).b, 1) * diffuse;
    light = light * s.occlusion + s.emissive;
    if (CLEARCOAT) light = mix(light, mirroredLight(s.coatNormal, s.toEye, s.coatRoughness) * s.occlusion, coatCover(s));
    return light;
}
