// Specialisation constants: fixed when a pipeline is made, so that the driver
// compiles away whatever a mesh or material does not use. They match the fields
// of `features` in vk/pipelines.go, in order.

// The mesh.
layout(constant_id = 0) const bool NORMALS = false;
layout(constant_id = 1) const bool TANGENTS = false;
layout(constant_id = 2) const uint UV_SETS = 0; // a bit for each
layout(constant_id = 3) const bool COLORS = false;
layout(constant_id = 4) const uint INFLUENCES = 0; // 0 is rigid, and 5 is anything over four
layout(constant_id = 5) const uint MORPHED = 0;    // how many of position, normal and tangent

// Deformation.
layout(constant_id = 6) const uint DEFORMED = 0; // if the CPU or the compute pass has done it, where the result is
layout(constant_id = 7) const bool DUAL_QUATERNION = false;
layout(constant_id = 8) const uint TEXELS = 0; // how buffers are read: a bit for joints, and one for vertices

// The view.
layout(constant_id = 9) const uint SHADING = 0;
layout(constant_id = 10) const bool POINTS = false;
layout(constant_id = 11) const bool MODEL_LIGHTS = false;
layout(constant_id = 12) const bool FOG = false;
layout(constant_id = 13) const bool TONE_MAP = false;
layout(constant_id = 14) const bool ORTHOGRAPHIC = false;
layout(constant_id = 15) const bool BACK_FACES = false; // are drawn
layout(constant_id = 16) const bool SHADOWED = false;

// The material.
layout(constant_id = 17) const uint ALPHA = 0;
layout(constant_id = 18) const bool SPECULAR_GLOSSINESS = false;
layout(constant_id = 19) const bool GLOWS = false;
layout(constant_id = 20) const bool MATTE = false; // a roughness of 1 all over
layout(constant_id = 21) const bool OWN_SPECULAR = false; // a non-metal reflects other than the usual 4%
layout(constant_id = 22) const bool OWN_AMBIENT = false;
layout(constant_id = 23) const uint MAP_COUNT = 1;
layout(constant_id = 24) const uint MORE_UVS = 0; // how many pairs of UV sets follow the first

// Its layers. A driver takes time even over code that it drops, so the
// shaders are also compiled as PLAIN, where these are ordinary constants.
#ifdef PLAIN
#define RARE(id)
#else
#define RARE(id) layout(constant_id = id)
#endif
RARE(25) const bool CLEARCOAT = false;
RARE(26) const bool SHEEN = false;
RARE(27) const bool TRANSMISSION = false;
RARE(28) const bool VOLUME = false;
RARE(29) const bool DISPERSION = false;
RARE(30) const bool IRIDESCENCE = false;
RARE(31) const bool ANISOTROPY = false;
RARE(32) const bool DIFFUSE_TRANSMISSION = false;
RARE(33) const bool TOON = false;

// Its texture slots, in the order of scene.Slot. Each is 0 if it is empty, or else has five bits
// for its place in `maps`, five for its UV set and five for the slot's own number. See vk/maps.go.
layout(constant_id = 34) const uint BASE_COLOR_MAP = 0;
layout(constant_id = 35) const uint METALLIC_ROUGHNESS_MAP = 0;
layout(constant_id = 36) const uint NORMAL_MAP = 0;
layout(constant_id = 37) const uint OCCLUSION_MAP = 0;
layout(constant_id = 38) const uint EMISSIVE_MAP = 0;
layout(constant_id = 39) const uint SPECULAR_MAP = 0;
layout(constant_id = 40) const uint SPECULAR_COLOR_MAP = 0;
RARE(41) const uint COAT_MAP = 0;
RARE(42) const uint COAT_ROUGHNESS_MAP = 0;
RARE(43) const uint COAT_NORMAL_MAP = 0;
RARE(44) const uint SHEEN_COLOR_MAP = 0;
RARE(45) const uint SHEEN_ROUGHNESS_MAP = 0;
RARE(46) const uint TRANSMISSION_MAP = 0;
RARE(47) const uint THICKNESS_MAP = 0;
RARE(48) const uint FILM_MAP = 0;
RARE(49) const uint FILM_THICKNESS_MAP = 0;
RARE(50) const uint ANISOTROPY_MAP = 0;
RARE(51) const uint DIFFUSE_TRANSMISSION_MAP = 0;
RARE(52) const uint DIFFUSE_TRANSMISSION_COLOR_MAP = 0;
RARE(53) const uint SHADE_MAP = 0;
RARE(54) const uint SHIFT_MAP = 0;
RARE(55) const uint MATCAP_MAP = 0;
RARE(56) const uint RIM_MAP = 0;
const uint SLOT_COUNT = 23, MOST_MORE_UVS = 7, TRANSFORMED = 1 << 15;

const uint DEFORM_ITSELF = 0, FROM_ATTRIBUTES = 1, FROM_BUFFER = 2;
// A blended surface is drawn twice: its solid part, which hides what is behind, then the rest. It casts a shadow where it is half solid.
const uint ALPHA_OPAQUE = 0, ALPHA_MASK = 1, ALPHA_BLEND = 2, ALPHA_SOLID_PART = 3, ALPHA_CLEAR_PART = 4, ALPHA_HALF = 5;
const float SOLID = 0.998;
const uint SHADING_PHONG = 0, SHADING_PBR = 1, SHADING_UNLIT = 2, SHADING_NORMALS = 3, SHADING_WEIGHTS = 4, SHADING_SHADOW = 5;
