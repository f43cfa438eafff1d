// VRMC_materials_mtoon: a lit colour and a shade colour, with an edge between them, and a rim.

// A shadow moves the surface to the shade colour, not to black.
vec3 tone(Surface s, vec3 toLight, float unshadowed) {
    float lit = clamp(0.5 + (dot(s.normal, toLight) + s.shift) / (2 * max(1 - material.sharpness, 1e-4)), 0, 1);
    return mix(s.shade, s.base, lit * unshadowed);
}

vec3 toonDirect(Surface s, vec3 toLight, float unshadowed) {
    return (tone(s, toLight, unshadowed) + s.rim * material.rimLighting) / PI;
}

vec3 surroundings(vec3 n) {
    return SHADING == SHADING_PBR ? diffuseLight(n) : ambientLight(n);
}

vec3 toonAmbient(Surface s, float key) {
    vec3 even = (surroundings(vec3(0, 1, 0)) + surroundings(vec3(0, -1, 0))) / 2;
    vec3 light = mix(surroundings(s.normal), even, material.evenAmbient);
    // Under PBR the environment gives most of the light, and would wash the shade away. So most of it counts as the key light's.
    vec3 color = SHADING == SHADING_PBR ? mix(s.base, tone(s, view.toKeyLight, key), 0.75) : s.base;
    return color * light + s.rim * mix(vec3(1), light, material.rimLighting) + s.emissive;
}
