// A C interface to libdraco's decoder. No C++ exception crosses it.
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Geometry Geometry;

typedef struct {
  uint32_t points, faces, attributes;
  char error[200];
} GeometryInfo;

typedef struct {
  uint32_t id;
  int component_type; // as glTF numbers them, or 0 if it has no such type
  int components, normalized, size;
} AttributeInfo;

// Returns NULL, with info->error set, on failure.
Geometry *geometry_decode(const void *data, size_t size, GeometryInfo *info);
void geometry_free(Geometry *geometry);
void geometry_indices(const Geometry *geometry, uint32_t *out);
AttributeInfo geometry_attribute(const Geometry *geometry, int index);
// Returns 0 if a point has no value.
int geometry_values(const Geometry *geometry, int index, uint8_t *out);

#ifdef __cplusplus
}
#endif
