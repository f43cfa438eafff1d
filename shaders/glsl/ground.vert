#version 450
// A square of two triangles, made from the vertex index alone.

#include "view.glsl"

layout(location = 0) out vec2 offset; // from the ground's centre

void main() {
    const vec2 corners[6] = {{-1, -1}, {-1, 1}, {1, 1}, {-1, -1}, {1, 1}, {1, -1}};
    offset = corners[gl_VertexIndex] * view.groundRadius;
    gl_Position = view.clip * vec4(view.groundCenter + vec3(offset.x, 0, offset.y), 1);
}
