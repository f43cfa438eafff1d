// What mesh.vert passes to mesh.frag. Each defines VARYING first, as out or in.

layout(location = 0) VARYING vec3 normal;
layout(location = 1) VARYING vec4 uvs;

// Some drivers carry every declared varying, even one that specialisation leaves
// unused. So both shaders are compiled again as LEAN, for meshes that need no more.
#ifdef LEAN
vec4 tangent, color;
#else
layout(location = 2) VARYING vec4 tangent;
layout(location = 3) VARYING vec4 color;
#endif

// And again as WIDE, for a material that reads more than two UV sets.
#ifdef WIDE
layout(location = 4) VARYING vec4 moreUVs[MOST_MORE_UVS];
#endif
