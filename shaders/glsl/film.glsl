// KHR_materials_iridescence: light reflected from the two sides of a thin film interferes. From Belcour
// and Barla, "A Practical Extension to Microfacet Theory for the Modeling of Varying Iridescence".

vec3 headOnReflectance(vec3 ior, float otherIOR) {
    vec3 contrast = (ior - otherIOR) / (ior + otherIOR);
    return contrast * contrast;
}

// The colour of a spectrum that is a cosine, from two rays whose paths differ by some nanometres.
// The eye's curves are fitted by Gaussians, whose Fourier transforms are known: one each, and a second for X.
vec3 fringe(float pathDifference, vec3 phase) {
    const vec4 AREA = vec4(0.84659, 1.00022, 1.00112, 0.15387);
    const vec4 CENTRE = vec4(1.6810e-3, 1.7953e-3, 2.2084e-3, 2.2399e-3); // in waves a nanometre
    const vec4 SPREAD = vec4(4.3278e-9, 9.3046e-9, 6.6121e-9, 4.5282e-9);
    float turns = 2 * PI * pathDifference;
    vec4 response = AREA * cos(CENTRE * turns + phase.xyzx) * exp(-SPREAD * turns * turns);
    vec3 xyz = response.xyz + vec3(response.w, 0, 0);
    return vec3(dot(xyz, vec3(3.24045, -1.53714, -0.49853)), dot(xyz, vec3(-0.96927, 1.87601, 0.04156)), dot(xyz, vec3(0.05564, -0.20403, 1.05723)));
}

// What a film in air reflects, over a base that would reflect `base` head on.
vec3 filmReflectance(float ior, float thickness, vec3 base, float cosine) {
    float inside = sqrt(max(1 - (1 - cosine * cosine) / (ior * ior), 0)); // the cosine, by Snell's law
    vec3 root = sqrt(clamp(base, 0, 0.9999)), baseIOR = (1 + root) / (1 - root);
    vec3 top = fresnel(headOnReflectance(vec3(ior), 1), cosine), bottom = fresnel(headOnReflectance(baseIOR, ior), inside);
    // A wave turns over when it is reflected by something less dense: always at the top, from within.
    vec3 phase = PI * (1 + vec3(lessThan(baseIOR, vec3(ior))));
    vec3 roundTrip = clamp(top * bottom, 1e-5, 0.9999), fromBelow = (1 - top) * (1 - top) * bottom / (1 - roundTrip);
    float path = 2 * ior * thickness * inside;
    vec3 fringes = sqrt(roundTrip) * fringe(path, phase) + roundTrip * fringe(2 * path, 2 * phase);
    return max(top + fromBelow + 2 * (fromBelow - 1 + top) * fringes, 0);
}
