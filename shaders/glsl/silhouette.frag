#version 450
// Marks where an opaque mesh falls on the ground's shadow mask.

layout(location = 0) out vec4 result;

void main() {
    result = vec4(1);
}
