package obj

import (
	"bytes"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/number"
	"vkview/importer/internal/phong"
	"vkview/importer/internal/source"
	"vkview/internal/fileio/text"
	"vkview/mgl"
)

// materials holds what the MTL files define, and adds those that are used to the document.
type materials struct {
	src      *source.Source
	library  *phong.Library
	defined  map[string]*definition
	added    map[string]int
	fallback phong.Material
	complete bool // every library was read, so an unknown name is news
}

type definition struct {
	phong.Material
	hasDiffuse, hasDissolve, matte bool
	folder                         string // of its library, from the OBJ's
}

func readMaterials(src *source.Source, f *file, parts []*part) (*materials, error) {
	m := &materials{src: src, library: phong.NewLibrary(src), defined: map[string]*definition{}, added: map[string]int{}, fallback: phong.Plain("")}
	if f.colors != nil {
		m.fallback.Diffuse = mgl.Vec3{1, 1, 1}
	}
	var missing []string
	warnings := len(src.Doc.Warnings)
	seen := map[string]bool{}
	for _, names := range f.libraries {
		if seen[names] {
			continue
		}
		seen[names] = true
		// The statement lists several files, or names one with spaces in it.
		err := m.read(names)
		if words := strings.Fields(names); errors.Is(err, fs.ErrNotExist) && len(words) > 1 {
			for _, word := range words {
				if m.read(strings.Trim(word, `"`)) == nil {
					err = nil
				}
			}
		}
		if _, tooLarge := errors.AsType[*gltf.LimitError](err); tooLarge {
			return nil, err
		} else if errors.Is(err, fs.ErrNotExist) {
			missing = append(missing, names)
		} else if err != nil {
			src.Warn("material library %s: %v", names, err)
		}
	}
	// Renaming an OBJ and its MTL together leaves the old name inside.
	if len(m.defined) == 0 && slices.ContainsFunc(parts, func(p *part) bool { return p.material != "" }) {
		if own := source.Stem(src.Path) + ".mtl"; m.read(own) == nil {
			missing = nil
		}
	}
	for _, name := range missing {
		src.Warn("material library %s was not found", name)
	}
	m.complete = len(m.defined) > 0 && len(missing) == 0 || len(f.libraries) > 0 && len(src.Doc.Warnings) == warnings
	return m, nil
}

func (m *materials) read(name string) error {
	data, err := m.src.Find(name)
	if err != nil {
		return err
	}
	current := &definition{} // takes what comes before the first newmtl
	return eachStatement(bytes.NewReader(text.Decode(data)), m.src.Limits, func(keyword, arguments []byte) error {
		key := strings.ToLower(string(keyword))
		if key == "newmtl" {
			current = &definition{Material: phong.Plain(nameIn(arguments)), folder: path.Dir(strings.ReplaceAll(name, `\`, "/"))}
			m.defined[current.Name] = current
			const definitionBytes = 512
			return m.src.Fits("the material library", definitionBytes*len(m.defined))
		}
		if err := current.set(key, arguments); err != nil {
			m.src.Warn("%s: material %q: %s is ignored: %v", name, current.Name, keyword, err)
		}
		return nil
	})
}

// index returns a material's index in the document.
func (m *materials) index(name string) int {
	if index, ok := m.added[name]; ok {
		return index
	}
	material := m.fallback
	material.Name = name
	if d := m.defined[name]; d != nil {
		m.relocate(d)
		material = d.Material
		if !d.hasDiffuse && d.DiffuseMap.File != "" {
			material.Diffuse = mgl.Vec3{1, 1, 1}
		}
		if d.matte {
			material.Specular, material.SpecularMap = mgl.Vec3{}, phong.Map{}
		}
	} else if m.complete && name != "" {
		m.src.Warn("material %q is not in the material library", name)
	}
	m.added[name] = m.library.Add(material)
	return m.added[name]
}

// relocate prefers the textures beside a library that is in another folder than its OBJ.
func (m *materials) relocate(d *definition) {
	for _, use := range []*phong.Map{&d.DiffuseMap, &d.AlphaMap, &d.SpecularMap, &d.EmissiveMap, &d.NormalMap, &d.BumpMap, &d.RoughnessMap, &d.MetallicMap} {
		if use.File == "" || d.folder == "." {
			continue
		}
		if _, err := m.src.FindImage(d.folder + "/" + use.File); err == nil {
			use.File = d.folder + "/" + use.File
		}
	}
}

func (d *definition) set(key string, arguments []byte) error {
	if target := d.mapFor(key); target != nil {
		*target = parseMap(arguments)
		return nil
	}
	apply := d.setterFor(key)
	if apply == nil {
		return nil
	}
	if word, rest := number.Field(arguments); string(word) == "-halo" {
		arguments = rest
	}
	var value mgl.Vec3
	count, err := number.Floats(value[:], uncommented(arguments))
	if err != nil || count == 0 {
		return err
	}
	if count < 3 {
		value = mgl.Vec3{value[0], value[0], value[0]}
	}
	apply(value)
	return nil
}

func (d *definition) setterFor(key string) func(mgl.Vec3) {
	switch key {
	case "kd":
		return func(v mgl.Vec3) { d.Diffuse, d.hasDiffuse = v, true }
	case "ks":
		return func(v mgl.Vec3) { d.Specular = v }
	case "ke":
		return func(v mgl.Vec3) { d.Emissive = v }
	case "ns":
		return func(v mgl.Vec3) { d.Shininess = v[0] }
	case "ni":
		return func(v mgl.Vec3) { d.IOR = &v[0] }
	case "d":
		return func(v mgl.Vec3) { d.Opacity, d.hasDissolve = v[0], true }
	case "tr":
		return func(v mgl.Vec3) {
			// Some exporters write "Tr 1" for opaque, and nobody means invisible.
			if !d.hasDissolve && v[0] < 1 {
				d.Opacity = 1 - v[0]
			}
		}
	case "illum":
		return func(v mgl.Vec3) { d.matte = v[0] < 2 }
	case "pr":
		return func(v mgl.Vec3) { d.Roughness = &v[0] }
	case "pm":
		return func(v mgl.Vec3) { d.Metallic = &v[0] }
	case "ps":
		return func(v mgl.Vec3) { d.Sheen = v }
	case "pc":
		return func(v mgl.Vec3) { d.Clearcoat = v[0] }
	case "pcr":
		return func(v mgl.Vec3) { d.CoatRoughness = v[0] }
	}
	return nil
}

func (d *definition) mapFor(key string) *phong.Map {
	switch key {
	case "map_kd":
		return &d.DiffuseMap
	case "map_d":
		return &d.AlphaMap
	case "map_ks":
		return &d.SpecularMap
	case "map_ke":
		return &d.EmissiveMap
	case "norm", "map_norm", "map_kn":
		return &d.NormalMap
	case "bump", "map_bump":
		return &d.BumpMap
	case "map_pr":
		return &d.RoughnessMap
	case "map_pm":
		return &d.MetallicMap
	}
	return nil
}

// parseMap reads a texture statement: options, then a file name that may hold spaces.
func parseMap(arguments []byte) (m phong.Map) {
	offset, scale := mgl.Vec3{}, mgl.Vec3{1, 1, 1}
	// 3ds Max puts the bump multiplier after the name.
	if name, multiplier, found := bytes.Cut(arguments, []byte(" -bm ")); found && len(bytes.Fields(multiplier)) == 1 {
		arguments = slices.Concat([]byte("-bm "), multiplier, []byte(" "), name)
	}
	for {
		option, rest := number.Field(arguments)
		var ignored mgl.Vec3
		switch strings.ToLower(string(option)) {
		case "-o":
			arguments = leadingNumbers(offset[:], rest)
		case "-s":
			arguments = leadingNumbers(scale[:], rest)
		case "-bm":
			strength := []float32{1}
			arguments, m.Strength = leadingNumbers(strength, rest), &strength[0]
		case "-t", "-mm", "-boost", "-texres":
			arguments = leadingNumbers(ignored[:], rest)
		case "-clamp":
			option, arguments = number.Field(rest)
			m.Clamp = bytes.EqualFold(option, []byte("on"))
		case "-blendu", "-blendv", "-cc", "-imfchan", "-type", "-colorspace":
			_, arguments = number.Field(rest)
		default:
			m.File = fileNameIn(arguments)
			// glTF's v runs down the image, and OBJ's runs up.
			shift, size := mgl.Vec2{offset[0], 1 - scale[1] - offset[1]}, mgl.Vec2{scale[0], scale[1]}
			if (shift != mgl.Vec2{} || size != mgl.Vec2{1, 1}) && number.Finite(shift[1]) {
				m.Transform = &gltf.TextureTransform{Offset: shift, Scale: &size}
			}
			return m
		}
	}
}

// leadingNumbers reads as many numbers as text starts with, up to len(values), and returns the rest.
func leadingNumbers(values []float32, text []byte) []byte {
	for i := range values {
		word, rest := number.Field(text)
		value, err := number.Float(word)
		if err != nil {
			break
		}
		values[i], text = value, rest
	}
	return text
}
