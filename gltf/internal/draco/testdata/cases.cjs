// Encodes awkward geometry with Draco's own encoder, in every way that it can, decodes that with
// Draco's own decoder, and prints both as JSON.
//   node cases.cjs PACKAGE
const draco3d = require(process.argv[2]);

let seed = 1;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;

// A torus, with seams in its texture and creases in its normals. keep says which squares it has.
function torus(n, keep = () => true) {
  const corners = [];
  const vertex = (i, j, square) => {
    const [a, b] = [i, j].map((k) => (2 * Math.PI * (k % n)) / n);
    const facing = square[0] < n / 3 ? (2 * Math.PI * square[0]) / n : a;
    const radius = 2 + Math.cos(b) * (1 + 0.3 * Math.sin(3 * a));
    return {
      position: [radius * Math.cos(a), Math.sin(b), radius * Math.sin(a)],
      normal: [Math.cos(b) * Math.cos(facing), Math.sin(b), Math.cos(b) * Math.sin(facing)],
      uv: [square[1] % 5 ? i / n : 1 - i / n, j / n],
      joints: [i % n, j % n, 0, 255],
      offset: [100 * (i % n) - 300],
    };
  };
  for (let i = 0; i < n; i++)
    for (let j = 0; j < n; j++)
      if (keep(i, j))
        for (const [di, dj] of [[0, 0], [0, 1], [1, 0], [1, 0], [0, 1], [1, 1]]) corners.push(vertex(i + di, j + dj, [i, j]));
  return corners;
}

// Triangles between random points: not a manifold, and some have no area.
function tangle(points, triangles) {
  const vector = (size) => Array.from({ length: size }, () => 2 * random() - 1);
  const vertices = Array.from({ length: points }, (_, i) => ({
    position: vector(3), normal: i % 4 ? vector(3) : [0, 0, -1], uv: vector(2), joints: [i % 256, 1, 2, 3], offset: [-i],
  }));
  return Array.from({ length: 3 * triangles }, () => vertices[Math.floor(random() * points)]);
}

const shapes = {
  small: torus(4, (i, j) => i + j > 0),
  torus: torus(24), // the valence coding starts at 1,000 triangles
  holed: torus(30, () => random() < 0.7),
  tangle: tangle(40, 200),
};

const base64 = (module, at, size) => Buffer.from(module.HEAPU8.slice(at, at + size)).toString("base64");

function encode(module, corners, { level, bits, only, cloud, sequential }) {
  const geometry = cloud ? new module.PointCloud() : new module.Mesh();
  const builder = new module.MeshBuilder();
  if (!cloud) builder.AddFacesToMesh(geometry, corners.length / 3, Uint32Array.from(corners.keys()));
  for (const [name, add, kind, Values] of [
    ["position", "AddFloatAttribute", module.POSITION, Float32Array],
    ["normal", "AddFloatAttribute", module.NORMAL, Float32Array],
    ["uv", "AddFloatAttribute", module.TEX_COORD, Float32Array],
    ["joints", "AddUInt8Attribute", module.GENERIC, Uint8Array],
    ["offset", "AddInt16Attribute", module.GENERIC, Int16Array],
  ].slice(0, only))
    builder[add](geometry, kind, corners.length, corners[0][name].length, Values.from(corners.flatMap((c) => c[name])));
  if (level % 2) {
    const metadata = new module.Metadata();
    new module.MetadataBuilder().AddStringEntry(metadata, "note", "long ".repeat(40));
    builder.AddMetadata(geometry, metadata);
    builder.SetMetadataForAttribute(geometry, 0, metadata);
  }
  const encoder = new module.Encoder();
  encoder.SetSpeedOptions(10 - level, 10 - level);
  if (sequential) encoder.SetEncodingMethod(module.MESH_SEQUENTIAL_ENCODING);
  if (bits) for (const kind of [module.POSITION, module.NORMAL, module.TEX_COORD]) encoder.SetAttributeQuantization(kind, bits);
  const out = new module.DracoInt8Array();
  const size = cloud ? encoder.EncodePointCloudToDracoBuffer(geometry, false, out) : encoder.EncodeMeshToDracoBuffer(geometry, out);
  return Int8Array.from({ length: size }, (_, i) => out.GetValue(i));
}

function decode(module, stream, cloud) {
  const decoder = new module.Decoder();
  const geometry = cloud ? new module.PointCloud() : new module.Mesh();
  const status = decoder[cloud ? "DecodeArrayToPointCloud" : "DecodeArrayToMesh"](stream, stream.length, geometry);
  if (!status.ok()) throw new Error(status.error_msg());
  const mesh = { Points: geometry.num_points(), Attributes: {} };
  const at = module._malloc(1 << 20);
  if (!cloud) {
    decoder.GetTrianglesUInt32Array(geometry, 12 * geometry.num_faces(), at);
    mesh.Indices = [...module.HEAPU32.subarray(at / 4, at / 4 + 3 * geometry.num_faces())];
  }
  for (let i = 0; i < geometry.num_attributes(); i++) {
    const a = decoder.GetAttribute(geometry, i);
    const size = mesh.Points * a.byte_stride();
    decoder.GetAttributeDataArrayForAllPoints(geometry, a, a.data_type(), size, at);
    const ComponentType = { [module.DT_UINT8]: 5121, [module.DT_INT16]: 5122, [module.DT_FLOAT32]: 5126 }[a.data_type()];
    mesh.Attributes[a.unique_id()] = { ComponentType, Components: a.num_components(), Data: base64(module, at, size) };
  }
  module._free(at);
  return mesh;
}

Promise.all([draco3d.createEncoderModule({}), draco3d.createDecoderModule({})]).then(([encoder, decoder]) => {
  const ways = Array.from({ length: 11 }, (_, level) => ({ level, bits: 8 + level }));
  ways.push({ level: 7, bits: 0 }, { level: 10, bits: 3 }, { level: 7, bits: 14, only: 1 }, { level: 10, bits: 14, only: 1 });
  ways.push({ level: 7, bits: 12, sequential: true });
  for (const level of [0, 1, 3, 5, 10]) ways.push({ level, bits: 11, cloud: true });
  const cases = [];
  for (const [shape, corners] of Object.entries(shapes))
    for (const way of ways) {
      const stream = encode(encoder, corners, way);
      const Name = shape + JSON.stringify(way);
      cases.push({ Name, Stream: Buffer.from(stream.buffer).toString("base64"), Want: decode(decoder, stream, way.cloud) });
    }
  process.stdout.write(JSON.stringify(cases));
});
