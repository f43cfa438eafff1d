#version 450
// Copies the picture to a window whose format a plain copy cannot fill.

layout(constant_id = 0) const bool ENCODE = false; // the window's format does not apply the sRGB curve itself

layout(set = 0, binding = 0) uniform sampler2D picture;

layout(location = 0) out vec4 result;

void main() {
    result = texelFetch(picture, ivec2(gl_FragCoord.xy), 0);
    if (ENCODE) {
        vec3 c = result.rgb;
        result.rgb = mix(1.055 * pow(c, vec3(1 / 2.4)) - 0.055, 12.92 * c, lessThan(c, vec3(0.0031308)));
    }
}
