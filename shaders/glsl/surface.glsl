// How a material becomes a Surface.

// Everything that lighting needs to know about one fragment.
struct Surface {
    vec3 base, ambientBase, emissive;
    vec3 normal, toEye;
    float metallic, roughness, occlusion;
    vec3 reflectance;
    float specular;
    vec3 coatNormal;
    float coat, coatRoughness;
    vec3 sheenColor;
    float sheenRoughness;
    float transmission, diffuseTransmission;
    vec3 thickness, diffuseTransmissionColor;
    float anisotropy;
    vec3 along, across; // the direction in which highlights stretch, and the one square to it
    float film;
    vec3 filmOnDielectric, filmOnMetal; // what the thin film reflects
    vec3 shade, rim;
    float shift;
};

void readGrooves(inout Surface s) {
    vec3 texel = sampleMap(ANISOTROPY_MAP).rgb;
    vec2 direction = has(ANISOTROPY_MAP) ? texel.xy * 2 - 1 : vec2(1, 0), turn = material.anisotropyTurn;
    mat3 frame = tangentFrame(has(NORMAL_MAP) ? NORMAL_MAP : ANISOTROPY_MAP);
    vec3 along = frame * vec3(mat2(turn, -turn.y, turn.x) * direction, 0);
    s.across = unitOr(cross(s.normal, along), vec3(0));
    s.along = cross(s.across, s.normal);
    s.anisotropy = s.across == vec3(0) ? 0 : material.anisotropy * texel.b;
    if (s.anisotropy == 0) { // any two directions will do
        s.across = normalize(cross(s.normal, abs(s.normal.x) < 0.9 ? vec3(1, 0, 0) : vec3(0, 1, 0)));
        s.along = cross(s.across, s.normal);
    }
}

void readFilm(inout Surface s) {
    float thickness = mix(material.filmThickness.x, material.filmThickness.y, sampleMap(FILM_THICKNESS_MAP).g);
    float cosine = clamp(dot(s.normal, s.toEye), 0, 1);
    s.film = thickness > 0 ? material.film * sampleMap(FILM_MAP).r : 0;
    s.filmOnDielectric = filmReflectance(material.filmIOR, thickness, s.reflectance * s.specular, cosine);
    s.filmOnMetal = filmReflectance(material.filmIOR, thickness, s.base, cosine);
}

vec3 toonRim(Surface s) {
    vec3 rim = material.rimColor * pow(clamp(1 - dot(s.normal, s.toEye) + material.rimLift, 1e-6, 1), material.rimPower);
    if (has(MATCAP_MAP)) {
        vec3 right = unitOr(vec3(s.toEye.z, 0, -s.toEye.x), vec3(1, 0, 0)), up = cross(s.toEye, right);
        rim += material.matcapColor * texture(mapOf(MATCAP_MAP), 0.5 + 0.495 * vec2(dot(right, s.normal), -dot(up, s.normal))).rgb;
    }
    return rim * sampleMap(RIM_MAP).rgb;
}

Surface readSurface(vec3 painted) {
    Surface s;
    s.base = material.baseColor.rgb * painted;
    s.ambientBase = OWN_AMBIENT ? material.ambient * painted : s.base;
    s.emissive = emission();
    s.normal = shadingNormal();
    s.toEye = -viewRay();
    s.occlusion = has(OCCLUSION_MAP) ? mix(1, sampleMap(OCCLUSION_MAP).r, material.occlusionStrength) : 1;
    vec4 finish = sampleMap(METALLIC_ROUGHNESS_MAP);
    if (SPECULAR_GLOSSINESS) {
        s.metallic = 0;
        s.roughness = 1 - (1 - material.roughness) * finish.a;
        s.reflectance = material.reflectance * finish.rgb;
    } else {
        s.metallic = material.metallic * finish.b;
        s.roughness = MATTE ? 1 : material.roughness * finish.g;
        s.reflectance = min((OWN_SPECULAR ? material.reflectance : vec3(0.04)) * sampleMap(SPECULAR_COLOR_MAP).rgb, 1);
    }
    s.specular = (OWN_SPECULAR ? material.specular : 1) * sampleMap(SPECULAR_MAP).a;
    if (CLEARCOAT) {
        s.coat = material.coat * sampleMap(COAT_MAP).r;
        s.coatRoughness = material.coatRoughness * sampleMap(COAT_ROUGHNESS_MAP).g;
        s.coatNormal = bumpedNormal(COAT_NORMAL_MAP, sampleMap(COAT_NORMAL_MAP), material.coatNormalScale);
    }
    if (SHEEN) {
        s.sheenColor = material.sheenColor * sampleMap(SHEEN_COLOR_MAP).rgb;
        s.sheenRoughness = material.sheenRoughness * sampleMap(SHEEN_ROUGHNESS_MAP).a;
    }
    s.transmission = TRANSMISSION ? material.transmission * sampleMap(TRANSMISSION_MAP).r : 0;
    s.thickness = VOLUME ? material.thickness * sampleMap(THICKNESS_MAP).g : vec3(0);
    if (DIFFUSE_TRANSMISSION) {
        s.diffuseTransmission = material.diffuseTransmission * sampleMap(DIFFUSE_TRANSMISSION_MAP).a;
        s.diffuseTransmissionColor = material.diffuseTransmissionColor * sampleMap(DIFFUSE_TRANSMISSION_COLOR_MAP).rgb;
    }
    if (ANISOTROPY) readGrooves(s);
    if (IRIDESCENCE) readFilm(s);
    if (TOON) {
        s.shade = material.shadeColor * sampleMap(SHADE_MAP).rgb;
        s.shift = material.shift + (has(SHIFT_MAP) ? material.shiftScale * sampleMap(SHIFT_MAP).r : 0);
        s.rim = toonRim(s);
    }
    return s;
}
