// What all fragment shaders share: where a fragment is, and how light becomes a pixel.

// The fragment's offset from the view's axis, at a distance of one.
vec3 acrossView() {
    return view.corner + gl_FragCoord.x * view.pixelRight + gl_FragCoord.y * view.pixelDown;
}

vec3 viewRay() {
    return ORTHOGRAPHIC ? view.forward : normalize(view.forward + acrossView());
}

// Position relative to the eye. Working it out here saves every vertex an output.
vec3 fromEye() {
    if (ORTHOGRAPHIC) {
        return acrossView() + view.forward * (view.farDepth - gl_FragCoord.z * view.depthSpan);
    }
    return (acrossView() + view.forward) / gl_FragCoord.w;
}

vec2 panoramaUV(vec3 direction) {
    return vec2(0.5 + atan(direction.z, direction.x + 1e-12) / (2 * PI), acos(clamp(direction.y, -1, 1)) / PI);
}

float maxOf(vec3 v) {
    return max(v.r, max(v.g, v.b));
}

vec3 fresnel(vec3 headOn, float cosine) {
    float x = 1 - clamp(cosine, 0, 1), squared = x * x;
    return headOn + (1 - headOn) * (squared * squared * x);
}

const float F90 = 0.04, KNEE = 0.8 - F90, DESATURATION = 0.15;

// Khronos PBR Neutral: colours pass through, less the 4% that a non-metal
// reflects, until they near white, where they are compressed and desaturated.
vec3 toneMap(vec3 color) {
    float least = min(color.r, min(color.g, color.b));
    color -= least < 2 * F90 ? least - least * least / (4 * F90) : F90;
    float peak = maxOf(color);
    if (peak <= KNEE) {
        return color;
    }
    float compressed = 1 - (1 - KNEE) * (1 - KNEE) / (peak + 1 - 2 * KNEE);
    float kept = 1 / (DESATURATION * (peak - compressed) + 1);
    return mix(vec3(compressed), color * (compressed / peak), kept);
}

vec3 expose(vec3 light) {
    light *= view.exposure;
    return TONE_MAP ? toneMap(light) : light;
}

// The light that a pixel already drawn stands for: the inverse of `expose`.
vec3 unexpose(vec3 color) {
    if (TONE_MAP) {
        float compressed = min(maxOf(color), 0.99); // white itself would be infinite
        if (compressed > KNEE) {
            float peak = (1 - KNEE) * (1 - KNEE) / (1 - compressed) - 1 + 2 * KNEE;
            // Tone mapping never gives a bright colour that is pure, so one of those is only dimmed.
            float least = min(color.r, min(color.g, color.b));
            peak = min(peak, compressed + least / max(compressed - least, 1e-4) / DESATURATION);
            float kept = 1 / (DESATURATION * (peak - compressed) + 1);
            color = max(color - compressed * (1 - kept), 0) * (peak / (kept * compressed));
        }
        float least = min(color.r, min(color.g, color.b));
        color += least < F90 ? sqrt(4 * F90 * least) - least : F90;
    }
    return color / max(view.exposure, 1e-12);
}

vec3 addFog(vec3 color) {
    if (!FOG) {
        return color;
    }
    return mix(view.fogColor, color, exp(-view.fogDensity * max(length(fromEye()) - view.fogStart, 0)));
}
