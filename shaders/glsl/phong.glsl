// Phong lighting, with its terms taken from a metallic-roughness material.

// The light that reaches the eye for each lux that arrives from the direction toLight.
vec3 phongDirect(Surface s, vec3 toLight) {
    // A real metal has no diffuse colour, but with nothing to reflect it would
    // be black. Here it keeps half, and the other half tints its highlight.
    vec3 diffuse = s.base * (1 - s.metallic / 2 - clearness(s));
    vec3 tint = mix(s.reflectance * s.specular, s.base / 2, s.metallic);
    float alpha = max(s.roughness * s.roughness, 0.03);
    float exponent = 2 / (alpha * alpha) - 2;
    float aligned = max(dot(reflect(-toLight, s.normal), s.toEye), 1e-6);
    // The factor makes a highlight brighter as it narrows, so that its energy stays the same.
    float highlight = MATTE ? 1 : (exponent + 2) / 2 * pow(aligned, exponent);
    return (diffuse + tint * highlight * view.specular) * max(dot(s.normal, toLight), 0) / PI;
}

// Ambient light is weaker from below, so that the unlit side still has a shape.
vec3 ambientLight(vec3 n) {
    return view.ambient * (0.75 + 0.25 * n.y);
}

// `behind` is the light that arrives through glass.
vec3 phongAmbient(Surface s, vec3 behind) {
    vec3 light = s.ambientBase * ambientLight(s.normal);
    if (TRANSMISSION) {
        // Clear glass would have no outline if it did not reflect more at a slant.
        vec3 reflected = s.specular * fresnel(s.reflectance, dot(s.normal, s.toEye));
        light = mix(light, mix(behind, ambientLight(reflect(-s.toEye, s.normal)), reflected), clearness(s));
    }
    return light * s.occlusion + s.emissive;
}
