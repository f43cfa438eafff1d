// KHR_materials_transmission, _volume and _dispersion. Glass looks into the backdrop:
// a picture of everything else, drawn first, and blurred more at each mip level.
// It is bound as the last of the material's textures.

// The share of the surface that is glass. Metal never is.
float clearness(Surface s) {
    return TRANSMISSION ? s.transmission * (1 - s.metallic) : 0;
}

// How much a rough surface blurs what is behind it: not at all, if it does not bend light.
float bluntness(float ior) {
    return clamp(2 * ior - 2, 0, 1);
}

// From where the view enters the volume to where it leaves.
vec3 pathInside(Surface s, float ior) {
    return VOLUME ? unitOr(refract(-s.toEye, s.normal, 1 / ior), -s.toEye) * s.thickness : vec3(0);
}

vec3 unabsorbed(float distance) {
    return VOLUME ? exp(-material.absorption * distance) : vec3(1);
}

vec4 backdropAlong(Surface s, float ior) {
    vec2 pixel = gl_FragCoord.xy;
    if (VOLUME) {
        vec3 exit = fromEye() + pathInside(s, ior);
        vec3 across = (ORTHOGRAPHIC ? exit : exit / max(dot(exit, view.forward), 1e-12)) - view.corner;
        pixel = vec2(dot(across, view.pixelRight), dot(across, view.pixelDown)) / dot(view.pixelDown, view.pixelDown);
        pixel = clamp(pixel, view.area.xy + 0.5, view.area.zw - 0.5);
    }
    // The blur doubles with each tenth of roughness, up to the view's whole height, at any resolution.
    float level = log2(view.area.w - view.area.y) - 10 * (1 - s.roughness * bluntness(ior));
    return textureLod(maps[MAP_COUNT - 1], pixel * view.pixelToClip / 2, level * min(10 * s.roughness * bluntness(ior), 1));
}

// The light that comes through glass, and in alpha how much the glass and the backdrop together hide.
vec4 seenThrough(Surface s) {
    vec4 backdrop = backdropAlong(s, material.ior);
    if (DISPERSION) {
        float spread = (material.ior - 1) * material.dispersion / 40;
        backdrop.r = backdropAlong(s, max(material.ior - spread, 1)).r;
        backdrop.b = backdropAlong(s, material.ior + spread).b;
    }
    vec3 tint = s.base * unabsorbed(length(pathInside(s, material.ior)));
    return vec4(tint * unexpose(backdrop.rgb), 1 - (1 - backdrop.a) * min(tint.r, min(tint.g, tint.b)));
}
