// A mesh's vertex inputs. They match `meshInput` in vk/pipelines.go.

layout(location = 0) in vec3 inPosition;
layout(location = 1) in vec3 inNormal;
layout(location = 2) in vec4 inTangent;
layout(location = 3) in uvec4 inJoints;
layout(location = 4) in vec4 inWeights;
layout(location = 5) in vec2 inUV0;
layout(location = 6) in vec2 inUV1;
layout(location = 7) in vec4 inColor;
layout(location = 8) in uvec4 inInstance; // steps once an instance, not once a vertex
#ifdef WIDE
layout(location = 9) in vec4 inMoreUVs[MOST_MORE_UVS];
#endif

Vertex worldVertex() {
    Vertex v = Vertex(inPosition, inNormal, inTangent, gl_VertexIndex, inJoints, inWeights);
    if (DEFORMED == FROM_BUFFER) loadGeometry(v, inInstance.w + gl_VertexIndex * DEFORMED_FLOATS);
    return DEFORMED == DEFORM_ITSELF ? deform(v, Instance(inInstance.x, inInstance.y, inInstance.z)) : v;
}
