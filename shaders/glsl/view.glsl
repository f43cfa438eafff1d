// Descriptor set 0: the camera and the stage. It matches `viewBlock` in vk/view.go.

const float PI = 3.14159265;
const int MAX_LIGHTS = 64, SUN = -1;

struct Light {
    vec3 position;
    float inverseRange;
    vec3 direction; // the way that the light travels
    float positional;
    vec3 color; // times intensity
    float coneScale;
    float coneOffset;
};

layout(set = 0, binding = 0) uniform View {
    mat4 clip;
    vec3 eye;
    vec3 forward;
    float pointSize;
    vec3 corner; // from the view's axis to pixel (0, 0), at a distance of one
    float farDepth;
    vec3 pixelRight;
    float depthSpan;
    vec3 pixelDown;
    float exposure;
    vec3 sunDirection;
    float specular;
    vec3 sunColor;
    float environmentStrength;
    vec3 ambient;
    float fogStart;
    vec3 fogColor;
    float fogDensity;
    vec3 groundCenter;
    float groundRadius;
    vec4 groundColor;
    vec4 shadowArea; // from the ground's x and z to the shadow mask: scale, then offset
    vec4 groundMiddle; // the least and greatest x and z of the ground's middle cell, from its centre
    vec4 background; // times its alpha
    vec2 pixelToClip;
    float gridSpacing;
    uint lightCount;
    vec4 area; // the view's least and greatest corner, in pixels
    mat3x4 toShadowMap; // from a position relative to the eye to texels and depth
    vec3 toKeyLight;
    int keyLight; // the light that casts shadows: one of `lights`, or the SUN
    float shadowTexel, shadowRadius, shadowBias; // a length, a number of texels and a depth
    Light lights[MAX_LIGHTS];
} view;

vec3 unitOr(vec3 v, vec3 fallback) {
    float squared = dot(v, v);
    return squared > 1e-36 ? v * inversesqrt(squared) : fallback;
}

vec3 linearFromSRGB(vec3 c) {
    return mix(pow((c + 0.055) / 1.055, vec3(2.4)), c / 12.92, lessThan(c, vec3(0.04045)));
}
