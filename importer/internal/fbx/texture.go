package fbx

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/fbx/record"
	"vkview/importer/internal/phong"
	"vkview/importer/internal/source"
	"vkview/mgl"
)

// images remembers where each texture's picture was found.
type images struct {
	embedded map[string]*object // the videos that hold a file, by its name in lower case
	files    map[string]phong.Map
	sources  map[*object]*object // the file texture behind each texture
	cutOuts  map[string]bool
}

func (r *reader) findImages() error {
	r.images = images{map[string]*object{}, map[string]phong.Map{}, map[*object]*object{}, map[string]bool{}}
	for _, o := range r.objects {
		if o.kind != "Video" || !hasContent(o) {
			continue
		}
		for _, name := range fileNames(o.Record) {
			r.images.embedded[strings.ToLower(name)] = cmp.Or(r.images.embedded[strings.ToLower(name)], o)
		}
	}
	return nil
}

func hasContent(video *object) bool { return video != nil && !video.Child("Content").Value(0).Empty() }

// fileNames returns the names that a texture or a video gives its file, the relative one first.
func fileNames(from *record.Record) (names []string) {
	for _, field := range [...]string{"RelativeFilename", "FileName", "Filename"} {
		if name := strings.ReplaceAll(from.Text(field), `\`, "/"); strings.Trim(name, "/.") != "" {
			names = append(names, name)
		}
	}
	return names
}

// fileTexture returns the texture that has a file, or nil. Of layers, or a tool's own nodes, that is the first one that feeds them.
func (r *reader) fileTexture(o *object) *object {
	if o.kind != "Texture" && o.kind != "LayeredTexture" {
		return nil
	}
	if found, known := r.images.sources[o]; known {
		return found
	}
	seen := map[*object]bool{o: true}
	const mostNodes = 64
	for queue := []*object{o}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		if len(fileNames(at.Record)) > 0 || hasContent(at.first("Video", "")) {
			r.images.sources[o] = at
			return at
		}
		if at.kind == "LayeredTexture" && len(at.connected("Texture", "")) > 1 {
			r.src.WarnOfTexture("of the layered texture %.80q, only the bottom layer is shown", at.name)
		}
		for _, c := range at.sources {
			if (c.kind == "Texture" || c.kind == "LayeredTexture") && !seen[c.object] && len(seen) < mostNodes {
				seen[c.object], queue = true, append(queue, c.object)
			}
		}
	}
	r.images.sources[o] = nil
	return nil
}

// texture returns that of the first property that has one, and has not switched it off.
func (s *surface) texture(properties ...string) *object {
	for _, name := range properties {
		on := s.flag(name+"_on", true)
		if strings.Contains(name, "TEX_") {
			on = s.flag(strings.Replace(name, "TEX_", "use_", 1), true)
		}
		if found := s.textures[strings.ToLower(name)]; found != nil && on && name != "" {
			return found
		}
	}
	return nil
}

func (s *surface) uvSet(texture *object) int {
	set := slices.Index(s.uvSets, texture.value("UVSet", 0).Text())
	if set >= mostUVSets {
		s.reader.src.Warn("%v uses a UV set past the first %d, and is placed by the first instead", texture, mostUVSets)
		return 0
	}
	return max(0, set)
}

// use returns the texture of the first property that has one.
func (s *surface) use(properties ...string) phong.Map {
	texture := s.texture(properties...)
	if texture == nil {
		return phong.Map{}
	}
	const clampToEdge = 33071
	use := s.reader.image(texture)
	use.TexCoord, use.Transform = s.uvSet(texture), textureTransform(texture)
	for i, name := range [...]string{"WrapModeU", "WrapModeV"} {
		if texture.flag(name, false) {
			use.Wrap[i] = clampToEdge
		}
	}
	return use
}

// textureTransform restates a texture's placement for UVs whose v points down.
func textureTransform(texture *object) *gltf.TextureTransform {
	offset, scale := texture.vector("Translation", affine.Vec{}), texture.vector("Scaling", affine.One)
	angle := texture.vector("Rotation", affine.Vec{})[2] * degree
	plain := offset[0] == 0 && offset[1] == 0 && scale[0] == 1 && scale[1] == 1 && angle == 0
	if plain || !(offset.Len()+scale.Len()+math.Abs(angle) < 1e9) || scale[0]*scale[1] == 0 {
		return nil
	}
	sin, cos := math.Sincos(angle)
	return &gltf.TextureTransform{
		Offset:   mgl.Vec2{float32(offset[0] - sin*scale[1]), float32(1 - offset[1] - cos*scale[1])},
		Rotation: float32(angle),
		Scale:    &mgl.Vec2{float32(scale[0]), float32(scale[1])},
	}
}

// image finds a texture's picture: within the file, where its name says, or in a folder that exporters use.
func (r *reader) image(texture *object) phong.Map {
	names := fileNames(texture.Record)
	video := texture.first("Video", "")
	if video != nil {
		names = append(names, fileNames(video.Record)...)
	}
	for _, name := range names { // of the videos of one file, only the first holds it
		if !hasContent(video) {
			video = r.images.embedded[strings.ToLower(name)]
		}
	}
	names = append(names, texture.name)
	key := fmt.Sprintf("%p", video)
	if video == nil {
		key = "file " + names[0]
	}
	if _, known := r.images.files[key]; !known {
		r.images.files[key] = r.locate(names[0], video)
	}
	return r.images.files[key]
}

func (r *reader) locate(name string, video *object) phong.Map {
	base := path.Base(name)
	if hasContent(video) {
		if data := video.Child("Content").Blob(); len(data) > 0 {
			// Embedded files from different folders may have one name.
			for _, other := range r.images.files {
				if other.File == base {
					base = fmt.Sprintf("%d-%s", len(r.images.files), base)
				}
			}
			return phong.Map{File: base, Data: slices.Clone(data)} // a copy, to let the rest of the file go
		}
	}
	for _, candidate := range [...]string{name, source.Stem(r.src.Path) + ".fbm/" + base, "textures/" + base, "../textures/" + base} {
		if _, err := r.src.FindImage(candidate); err == nil {
			return phong.Map{File: candidate}
		}
	}
	return phong.Map{File: name}
}

func (r *reader) isCutOut(use phong.Map) bool {
	if _, known := r.images.cutOuts[use.File]; !known && use.File != "" {
		data := use.Data
		if data == nil {
			data, _ = r.src.FindImage(use.File) // the library warns of one that is missing
		}
		r.images.cutOuts[use.File] = phong.IsCutOut(data, r.src.Limits)
	}
	return r.images.cutOuts[use.File]
}
