package export

import (
	"fmt"
	"io"
	"math"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"vkview/internal/imaging/encode"
	"vkview/internal/imaging/srgb"
	"vkview/mgl"
	"vkview/scene"
)

// writeOBJ writes the first frame, with a v line for each of the bake's vertices.
func (b *baker) writeOBJ(w io.Writer) error {
	out := newLineWriter(w)
	out.printf("# vkview bake 1\nmtllib %s\ns off\n", linkTo(b.stem+".mtl"))
	colored := slices.ContainsFunc(b.parts, func(p bakedPart) bool { return p.rest.Primitive.Colors != nil })
	for _, v := range b.vertices {
		s := &b.parts[v.part].rest
		line, c := appendPosition(append(out.AvailableBuffer(), 'v'), s.Positions[v.vertex], b.Origin), mgl.Vec4{1, 1, 1}
		if s.Primitive.Colors != nil {
			c = s.Primitive.Colors[v.vertex]
		}
		if colored {
			shown := func(light float32) float32 { return float32(srgb.Encode(light)) / 255 }
			line = appendNumbers(line, []float32{shown(c[0]), shown(c[1]), shown(c[2])})
		}
		out.finish(line)
	}
	var written reference
	for _, part := range b.parts {
		s, material := part.rest, &b.inst.Model().Materials[part.material]
		out.printf("g %s\nusemtl %s\n", safeName(s.Name), b.materialName(part.material))
		used, numbers := usedVertices(s)
		before := written
		texture := baseTexture(material)
		if uvs := s.Primitive.UVs[texture.UVSet]; uvs != nil {
			for _, v := range used {
				uv := transformed(uvs[v], texture)
				out.numbers("vt", uv[0], 1-uv[1])
			}
			written.uv += len(used)
		}
		if s.Normals != nil && s.Topology == scene.Triangles {
			written.normal += writeNormals(out, s, used)
		}
		out.elements(s, func(_ int, vertex uint32) reference {
			r := reference{position: part.lines[vertex]}
			if written.uv > before.uv && s.Topology != scene.Points {
				r.uv = before.uv + int(numbers[vertex])
			}
			if written.normal > before.normal {
				r.normal = before.normal + int(numbers[vertex])
			}
			return r
		})
	}
	return out.Flush()
}

// linkTo returns how an OBJ or MTL names a file beside it.
func linkTo(path string) string {
	name := filepath.Base(path)
	if strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || strings.ContainsRune(`#\"`, r) }) {
		return url.PathEscape(name)
	}
	if strings.HasPrefix(name, "-") || strings.HasPrefix(name, " ") {
		return "./" + name
	}
	return name
}

// baseTexture returns a material's base colour texture, which has no Image if there is none.
func baseTexture(m *scene.Material) scene.Texture {
	for _, texture := range m.Textures {
		if texture.Slot == scene.BaseColorSlot {
			return texture
		}
	}
	return scene.Texture{Scale: mgl.Vec2{1, 1}}
}

func transformed(uv mgl.Vec2, t scene.Texture) mgl.Vec2 {
	sin, cos := math.Sincos(float64(t.Rotation))
	u, v := float64(uv[0]*t.Scale[0]), float64(uv[1]*t.Scale[1])
	return mgl.Vec2{float32(cos*u+sin*v) + t.Offset[0], float32(cos*v-sin*u) + t.Offset[1]}
}

// materialName starts with the index, because a model's names need not differ.
func (b *baker) materialName(index int) string {
	return fmt.Sprintf("%d_%s", index, safeName(b.inst.Model().Materials[index].Name))
}

// materialFiles returns the MTL and its textures.
func (b *baker) materialFiles() []pendingFile {
	var library strings.Builder
	library.WriteString("# vkview bake 1\n")
	files := []pendingFile{{b.stem + ".mtl", func(w io.Writer) error { _, err := io.WriteString(w, library.String()); return err }}}
	images, described := map[*scene.Image]string{}, map[int]bool{}
	for _, part := range b.parts {
		if described[part.material] {
			continue
		}
		described[part.material] = true
		m := &b.inst.Model().Materials[part.material]
		describeMaterial(&library, b.materialName(part.material), m)
		texture := baseTexture(m)
		if texture.Image == nil {
			continue
		}
		if images[texture.Image] == "" {
			images[texture.Image] = fmt.Sprintf("%s_%d.png", b.stem, len(images))
			files = append(files, pendingFile{images[texture.Image], func(w io.Writer) error { return encode.PNG(w, texture.Image.Levels[0]) }})
		}
		link := linkTo(images[texture.Image])
		if texture.Sampler.WrapS == clampToEdge && texture.Sampler.WrapT == clampToEdge {
			link = "-clamp on " + link
		}
		fmt.Fprintf(&library, "map_Kd %s\n", link)
		if m.Alpha != scene.Opaque {
			fmt.Fprintf(&library, "map_d %s\n", link)
		}
	}
	return files
}

const clampToEdge = 33071

func describeMaterial(w io.Writer, name string, m *scene.Material) {
	roughness, metallic := m.Roughness, m.Metallic
	if m.SpecularGlossiness {
		roughness, metallic = 1-m.Glossiness, 0
	}
	emissive := m.Emissive.Mul(m.EmissiveStrength)
	// The factor of a texture that is left behind would apply in full everywhere.
	for _, texture := range m.Textures {
		switch texture.Slot {
		case scene.MetallicRoughnessSlot:
			metallic = 0
		case scene.EmissiveSlot:
			emissive = mgl.Vec3{}
		}
	}
	color := func(c mgl.Vec3) []byte { return appendNumbers(nil, c[:]) }
	shininess := min(2/math.Pow(float64(roughness), 4)-2, 1000)
	fmt.Fprintf(w, "newmtl %s\nKd%s\nKs%s\nKe%s\n", name, color(m.BaseColor.Vec3()), color(m.SpecularColor.Mul(m.Specular)), color(emissive))
	fmt.Fprintf(w, "Ns %.6g\nillum 2\n", shininess)
	if metallic > 0 || shininess == 1000 {
		fmt.Fprintf(w, "Pr %g\nPm %g\n", roughness, metallic)
	}
	if m.Alpha == scene.Blend {
		fmt.Fprintf(w, "d %g\n", m.BaseColor[3])
	}
}
