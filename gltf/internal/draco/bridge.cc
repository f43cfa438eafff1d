//go:build draco && cgo

#include "bridge.h"

#include <cstdio>
#include <cstring>
#include <exception>
#include <memory>

#include <draco/compression/decode.h>

struct Geometry {
  std::unique_ptr<draco::PointCloud> cloud;
  const draco::Mesh *mesh; // the same object, if it has faces
};

Geometry *geometry_decode(const void *data, size_t size, GeometryInfo *info) try {
  draco::DecoderBuffer buffer;
  buffer.Init(static_cast<const char *>(data), size);
  auto type = draco::Decoder::GetEncodedGeometryType(&buffer);
  auto result = draco::Decoder().DecodePointCloudFromBuffer(&buffer);
  if (!result.ok()) {
    std::snprintf(info->error, sizeof info->error, "%s", result.status().error_msg());
    return nullptr;
  }
  auto geometry = new Geometry{std::move(result).value(), nullptr};
  if (type.ok() && type.value() == draco::TRIANGULAR_MESH) {
    geometry->mesh = static_cast<const draco::Mesh *>(geometry->cloud.get());
    info->faces = geometry->mesh->num_faces();
  }
  info->points = geometry->cloud->num_points();
  info->attributes = geometry->cloud->num_attributes();
  return geometry;
} catch (const std::exception &e) {
  std::snprintf(info->error, sizeof info->error, "%s", e.what());
  return nullptr;
}

void geometry_free(Geometry *geometry) { delete geometry; }

void geometry_indices(const Geometry *geometry, uint32_t *out) {
  for (draco::FaceIndex face(0); face < geometry->mesh->num_faces(); ++face) {
    for (draco::PointIndex point : geometry->mesh->face(face)) {
      *out++ = point.value();
    }
  }
}

static int component_type(draco::DataType type) {
  switch (type) {
  case draco::DT_INT8: return 5120;
  case draco::DT_UINT8: return 5121;
  case draco::DT_INT16: return 5122;
  case draco::DT_UINT16: return 5123;
  case draco::DT_INT32:
  case draco::DT_UINT32: return 5125;
  case draco::DT_FLOAT32: return 5126;
  default: return 0;
  }
}

static int value_size(const draco::PointAttribute *a) {
  return a->num_components() * draco::DataTypeLength(a->data_type());
}

AttributeInfo geometry_attribute(const Geometry *geometry, int index) {
  const draco::PointAttribute *a = geometry->cloud->attribute(index);
  return {a->unique_id(), component_type(a->data_type()), a->num_components(), a->normalized(), value_size(a)};
}

int geometry_values(const Geometry *geometry, int index, uint8_t *out) {
  const draco::PointAttribute *a = geometry->cloud->attribute(index);
  const uint32_t points = geometry->cloud->num_points();
  const size_t size = value_size(a);
  if (!a->buffer() || (!a->is_mapping_identity() && a->indices_map_size() < points)) {
    return 0;
  }
  for (draco::PointIndex point(0); point < points; ++point, out += size) {
    const draco::AttributeValueIndex value = a->mapped_index(point);
    if (a->GetBytePos(value) + size > a->buffer()->data_size()) {
      return 0;
    }
    std::memcpy(out, a->GetAddress(value), size);
  }
  return 1;
}
