// Descriptor set 2, and how a material becomes a Surface. It matches `materialBlock` in vk/material.go.

// The texture slots, in the order of scene.Slot.
const uint BASE_COLOR = 0, METALLIC_ROUGHNESS = 1, NORMAL = 2, OCCLUSION = 3, EMISSIVE = 4, SPECULAR = 5, SPECULAR_COLOR = 6,
           COAT = 7, COAT_ROUGHNESS = 8, COAT_NORMAL = 9, SHEEN_COLOR = 10, SHEEN_ROUGHNESS = 11;

layout(set = 2, binding = 0) uniform Material {
    vec4 baseColor;
    vec3 emissive;
    float alphaCutoff;
    vec3 reflectance; // of a non-metal, head on
    float specular;
    vec3 sheenColor;
    float sheenRoughness;
    vec3 ambient; // in place of baseColor, under Phong's ambient light
    float occlusionStrength;
    float metallic, roughness, normalScale, coat;
    float coatRoughness, coatNormalScale;
    mat2x4 uvTransforms[12];
} material;

layout(set = 2, binding = 1) uniform sampler2D baseColorMap;
layout(set = 2, binding = 2) uniform sampler2D metallicRoughnessMap;
layout(set = 2, binding = 3) uniform sampler2D normalMap;
layout(set = 2, binding = 4) uniform sampler2D occlusionMap;
layout(set = 2, binding = 5) uniform sampler2D emissiveMap;
layout(set = 2, binding = 6) uniform sampler2D specularMap;
layout(set = 2, binding = 7) uniform sampler2D specularColorMap;
layout(set = 2, binding = 8) uniform sampler2D coatMap;
layout(set = 2, binding = 9) uniform sampler2D coatRoughnessMap;
layout(set = 2, binding = 10) uniform sampler2D coatNormalMap;
layout(set = 2, binding = 11) uniform sampler2D sheenColorMap;
layout(set = 2, binding = 12) uniform sampler2D sheenRoughnessMap;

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
};

bool hasBit(uint mask, uint slot) {
    return (mask >> slot & 1) != 0;
}

vec2 uvOf(uint slot) {
    vec2 uv = UV_SETS == 0 ? vec2(0) : hasBit(SECOND_UV, slot) ? uvs.zw : uvs.xy;
    return hasBit(TRANSFORMED_UV, slot) ? vec4(uv, 1, 0) * material.uvTransforms[slot] : uv;
}

// A slot with no texture reads as white, at no cost.
vec4 sampleMap(sampler2D map, uint slot) {
    if (hasBit(TEXTURES, slot)) {
        return texture(map, uvOf(slot));
    }
    return vec4(1);
}

bool seenFromBehind() {
    return BACK_FACES && !gl_FrontFacing;
}

// The normal of the surface's front. With none in the mesh, it comes from how the
// position changes from one pixel to the next, which gives flat shading.
vec3 frontNormal() {
    if (NORMALS) {
        return unitOr(normal, vec3(0, 1, 0));
    }
    vec3 p = fromEye();
    vec3 facing = unitOr(cross(unitOr(dFdy(p), vec3(0)), unitOr(dFdx(p), vec3(0))), -view.forward);
    return seenFromBehind() ? -facing : facing;
}

// With no tangents in the mesh, they come from how position and UV change together.
vec4 derivedTangent(vec3 n, vec2 uv) {
    vec3 p = fromEye(), px = dFdx(p), py = dFdy(p);
    vec2 ux = dFdx(uv), uy = dFdy(uv);
    float winding = sign(ux.x * uy.y - uy.x * ux.y);
    vec3 alongU = unitOr((px * uy.y - py * ux.y) * winding, vec3(0));
    vec3 alongV = unitOr((py * ux.x - px * uy.x) * winding, vec3(0));
    // In glTF, v runs down the image while a normal map's green points up it.
    return vec4(alongU, dot(cross(n, alongU), alongV) > 0 ? -1 : 1);
}

vec3 shadingNormal(sampler2D map, uint slot, float scale) {
    vec3 n = frontNormal();
    if (hasBit(TEXTURES, slot)) {
        vec4 t = TANGENTS ? tangent : derivedTangent(n, uvOf(slot));
        vec3 x = unitOr(t.xyz - n * dot(n, t.xyz), vec3(0));
        vec3 y = t.w < 0 ? cross(x, n) : cross(n, x);
        vec3 bump = sampleMap(map, slot).xyz * 2 - 1;
        n = unitOr(scale * (bump.x * x + bump.y * y) + bump.z * n, n);
    }
    return seenFromBehind() ? -n : n;
}

// The base colour's texture times the vertex colour.
vec4 paint() {
    return sampleMap(baseColorMap, BASE_COLOR) * (COLORS && SHADING != SHADING_WEIGHTS ? color : vec4(1));
}

Surface readSurface(vec3 painted) {
    Surface s;
    s.base = material.baseColor.rgb * painted;
    s.ambientBase = OWN_AMBIENT ? material.ambient * painted : s.base;
    s.emissive = GLOWS ? material.emissive * sampleMap(emissiveMap, EMISSIVE).rgb : vec3(0);
    s.normal = shadingNormal(normalMap, NORMAL, material.normalScale);
    s.toEye = -viewRay();
    s.occlusion = hasBit(TEXTURES, OCCLUSION) ? mix(1, sampleMap(occlusionMap, OCCLUSION).r, material.occlusionStrength) : 1;
    vec4 finish = sampleMap(metallicRoughnessMap, METALLIC_ROUGHNESS);
    if (SPECULAR_GLOSSINESS) {
        s.metallic = 0;
        s.roughness = 1 - (1 - material.roughness) * finish.a;
        s.reflectance = material.reflectance * finish.rgb;
    } else {
        s.metallic = material.metallic * finish.b;
        s.roughness = MATTE ? 1 : material.roughness * finish.g;
        s.reflectance = min((OWN_SPECULAR ? material.reflectance : vec3(0.04)) * sampleMap(specularColorMap, SPECULAR_COLOR).rgb, 1);
    }
    s.specular = (OWN_SPECULAR ? material.specular : 1) * sampleMap(specularMap, SPECULAR).a;
    s.coat = material.coat * sampleMap(coatMap, COAT).r;
    s.coatRoughness = material.coatRoughness * sampleMap(coatRoughnessMap, COAT_ROUGHNESS).g;
    s.coatNormal = CLEARCOAT ? shadingNormal(coatNormalMap, COAT_NORMAL, material.coatNormalScale) : s.normal;
    s.sheenColor = material.sheenColor * sampleMap(sheenColorMap, SHEEN_COLOR).rgb;
    s.sheenRoughness = material.sheenRoughness * sampleMap(sheenRoughnessMap, SHEEN_ROUGHNESS).a;
    return s;
}
