// Descriptor set 3, the material, and how its textures are read.

// It matches `materialBlock` in vk/material.go.
layout(set = 3, binding = 0) uniform Material {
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
    float coatRoughness, coatNormalScale, ior, dispersion;
    vec3 thickness; // along each of the world's axes
    float transmission;
    vec3 absorption; // the share of light left after a distance d is exp(-absorption × d)
    float anisotropy;
    vec3 diffuseTransmissionColor;
    float diffuseTransmission;
    vec2 filmThickness; // the least and the most
    float film, filmIOR;
    vec2 anisotropyTurn; // a cosine and a sine
    float shift, shiftScale;
    vec3 shadeColor;
    float sharpness;
    vec3 matcapColor;
    float evenAmbient;
    vec3 rimColor;
    float rimPower;
    float rimLift, rimLighting;
    mat2x4 uvTransforms[SLOT_COUNT];
} material;

// Only the textures that the material uses. Each slot's constant says which is its own.
layout(set = 3, binding = 1) uniform sampler2D maps[MAP_COUNT];

// These are macros because an index into `maps` must be a constant, which a function's argument is not.
#define has(slot) (slot != 0)
#define mapOf(slot) maps[slot & 31]
// A slot with no texture reads as white, at no cost.
#define sampleMap(slot) (has(slot) ? texture(mapOf(slot), uvOf(slot)) : vec4(1))

vec2 uvOf(uint slot) {
    uint set = slot >> 5 & 31;
    vec4 pair = uvs;
#ifdef WIDE
    if (set >= 2) pair = moreUVs[set / 2 - 1];
#endif
    vec2 uv = UV_SETS == 0 && set < 2 ? vec2(0) : set % 2 == 0 ? pair.xy : pair.zw;
    return (slot & TRANSFORMED) != 0 ? vec4(uv, 1, 0) * material.uvTransforms[slot >> 10 & 31] : uv;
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

// The tangent, bitangent and normal of the surface's front, for the texture in a slot.
mat3 tangentFrame(uint slot) {
    vec3 n = frontNormal();
    vec4 t = TANGENTS ? tangent : derivedTangent(n, uvOf(slot));
    vec3 x = unitOr(t.xyz - n * dot(n, t.xyz), vec3(0));
    return mat3(x, t.w < 0 ? cross(x, n) : cross(n, x), n);
}

vec3 bumpedNormal(uint slot, vec4 texel, float scale) {
    vec3 n = frontNormal();
    if (has(slot)) n = unitOr(tangentFrame(slot) * ((texel.xyz * 2 - 1) * vec3(scale, scale, 1)), n);
    return seenFromBehind() ? -n : n;
}

vec3 shadingNormal() {
    return bumpedNormal(NORMAL_MAP, sampleMap(NORMAL_MAP), material.normalScale);
}

// The base colour's texture times the vertex colour.
vec4 paint() {
    return sampleMap(BASE_COLOR_MAP) * (COLORS && SHADING != SHADING_WEIGHTS ? color : vec4(1));
}

// Whether an alpha test drops a fragment.
bool cutAway(float alpha) {
    return ALPHA == ALPHA_MASK ? alpha < material.alphaCutoff
        : ALPHA == ALPHA_SOLID_PART ? alpha < SOLID
        : ALPHA == ALPHA_CLEAR_PART ? alpha >= SOLID || alpha <= 0
        : ALPHA == ALPHA_HALF && alpha < 0.5;
}

vec3 emission() {
    return GLOWS ? material.emissive * sampleMap(EMISSIVE_MAP).rgb : vec3(0);
}
