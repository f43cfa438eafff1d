#version 450
// A square cut into three by three cells, made from the vertex index alone. The first cell is the middle one.
// What is the same all over is worked out here, because the ground covers so many pixels.

#include "view.glsl"

layout(location = 0) out vec2 place; // from the centre, in radii
layout(location = 1) out vec2 maskUV;
layout(location = 2) out vec2 squares; // of the grid
layout(location = 3) flat out vec4 lit; // with the ground's opacity
layout(location = 4) flat out vec4 shaded; // with the grid's
layout(location = 5) flat out vec4 background;

void main() {
    const ivec2 corners[6] = {{0, 0}, {0, 1}, {1, 1}, {0, 0}, {1, 1}, {1, 0}};
    int cell = (gl_VertexIndex / 6 + 4) % 9;
    ivec2 corner = ivec2(cell % 3, cell / 3) + corners[gl_VertexIndex % 6];
    vec2 cuts[4] = {vec2(-view.groundRadius), view.groundMiddle.xy, view.groundMiddle.zw, vec2(view.groundRadius)};
    vec2 offset = vec2(cuts[corner.x].x, cuts[corner.y].y);
    gl_Position = view.clip * vec4(view.groundCenter + vec3(offset.x, 0, offset.y), 1);

    place = offset / view.groundRadius;
    maskUV = offset * view.shadowArea.xy + view.shadowArea.zw;
    bool grid = view.gridSpacing > 0;
    squares = grid ? (offset + mod(view.groundCenter.xz, 5 * view.gridSpacing)) / view.gridSpacing : vec2(0);
    vec3 color = view.groundColor.rgb * view.exposure;
    lit = vec4(color * (view.ambient + view.sunColor / PI * max(-view.sunDirection.y, 0)), view.groundColor.a);
    shaded = vec4(color * view.ambient, grid ? 1 : 0);
    background = view.background;
}
