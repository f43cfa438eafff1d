// VRMC_materials_mtoon: a lit colour and a shade colour, with an edge between them, and a rim.

// A shadow moves the surface to the shade colour, not to black.
vec3 toonDirect(Surface s, vec3 toLight, float unshadowed) {
    float lit = clamp(0.5 + (dot(s.normal, toLight) + s.shift) / (2 * max(1 - material.sharpness, 1e-4)), 0, 1);
    return (mix(s.shade, s.base, lit * unshadowed) + s.rim * material.rimLighting) / PI;
}

vec3 surroundings(vec3 n) {
    return SHADING == SHADING_PBR ? diffuseLight(n) : ambientLight(n);
}

vec3 toonAmbient(Surface s) {
    vec3 even = (surroundings(vec3(0, 1, 0)) + surroundings(vec3(0, -1, 0))) / 2;
    vec3 light = mix(surroundings(s.normal), even, material.evenAmbient);
    return s.base * light + s.rim * mix(vec3(1), light, material.rimLighting) + s.emissive;
}
