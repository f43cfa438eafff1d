// Phong lighting, with its terms taken from a metallic-roughness material.

// The light that reaches the eye for each lux that arrives from the direction toLight.
vec3 phongDirect(Surface s, vec3 toLight) {
    // A real metal has no diffuse colour, but with nothing to reflect it would
    // be black. Here it keeps half, and the other half tints its highlight.
    vec3 diffuse = s.base * (1 - s.metallic / 2);
    vec3 tint = mix(s.reflectance * s.specular, s.base / 2, s.metallic);
    float alpha = max(s.roughness * s.roughness, 0.03);
    float exponent = 2 / (alpha * alpha) - 2;
    float aligned = max(dot(reflect(-toLight, s.normal), s.toEye), 1e-6);
    // The factor makes a highlight brighter as it narrows, so that its energy stays the same.
    float highlight = MATTE ? 1 : (exponent + 2) / 2 * pow(aligned, exponent);
    return (diffuse + tint * highlight * view.specular) * max(dot(s.normal, toLight), 0) / PI;
}

// Ambient light is weaker from below, so that the unlit side still has a shape.
vec3 phongAmbient(Surface s) {
    return s.ambientBase * view.ambient * (0.75 + 0.25 * s.normal.y) * s.occlusion + s.emissive;
}
