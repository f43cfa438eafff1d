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

// The material. The masks have a bit for each texture slot.
layout(constant_id = 9) const uint TEXTURES = 0;
layout(constant_id = 10) const uint SECOND_UV = 0;
layout(constant_id = 11) const uint TRANSFORMED_UV = 0;
layout(constant_id = 12) const uint ALPHA = 0;
layout(constant_id = 13) const bool SPECULAR_GLOSSINESS = false;
layout(constant_id = 14) const bool CLEARCOAT = false;
layout(constant_id = 15) const bool SHEEN = false;
layout(constant_id = 16) const bool GLOWS = false;
layout(constant_id = 17) const bool MATTE = false;        // a roughness of 1 all over
layout(constant_id = 18) const bool OWN_SPECULAR = false; // a non-metal reflects other than the usual 4%
layout(constant_id = 19) const bool OWN_AMBIENT = false;

// The view.
layout(constant_id = 20) const uint SHADING = 0;
layout(constant_id = 21) const bool POINTS = false;
layout(constant_id = 22) const bool MODEL_LIGHTS = false;
layout(constant_id = 23) const bool FOG = false;
layout(constant_id = 24) const bool TONE_MAP = false;
layout(constant_id = 25) const bool ORTHOGRAPHIC = false;
layout(constant_id = 26) const bool BACK_FACES = false; // are drawn

const uint DEFORM_ITSELF = 0, FROM_ATTRIBUTES = 1, FROM_BUFFER = 2;
const uint ALPHA_OPAQUE = 0, ALPHA_MASK = 1, ALPHA_BLEND = 2;
const uint SHADING_PHONG = 0, SHADING_PBR = 1, SHADING_UNLIT = 2, SHADING_NORMALS = 3, SHADING_WEIGHTS = 4, SHADING_SHADOW = 5;
