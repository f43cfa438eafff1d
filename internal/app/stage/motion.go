package stage

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/fileio/files"
	"vkview/retarget"
)

// Motion is the clips to bring onto each model from other files.
type Motion struct {
	Animations         []string
	JointMap           string // a file
	InPlace, PlantFeet bool
}

// Character is a model with the clips of [Motion] added.
type Character struct {
	*gltf.Document
	Reports []retarget.Report // one for each of Motion.Animations
	// ClipWarnings are about those files, and start with their names. The model's own are in the document.
	ClipWarnings []string
}

// Clips is the files of a [Motion], read once for all the models.
type Clips struct {
	Motion
	sources  []*gltf.Document
	jointMap *retarget.JointMap
}

// ReadClips reads the files of --animation and --joint-map. It also returns the options that are
// left for the model itself, since a range of frames is then meant for the clips.
func ReadClips(ctx context.Context, m Motion, options importer.Options) (*Clips, importer.Options, error) {
	c, own := &Clips{Motion: m}, options
	options.Morphs, options.Bake = nil, ""
	for _, path := range m.Animations {
		doc, err := importer.Open(ctx, path, options)
		if err != nil {
			return nil, own, err
		}
		c.sources, own.Range = append(c.sources, doc), nil
	}
	if m.JointMap == "" {
		return c, own, nil
	}
	data, err := files.Read(m.JointMap, options.Limits.FileBytes())
	if err != nil {
		return nil, own, err
	}
	if c.jointMap, err = retarget.ParseJointMap(data); err != nil {
		return nil, own, fmt.Errorf("%s: %w", filepath.Base(m.JointMap), err)
	}
	return c, own, nil
}

// Onto adds the clips to a model.
func (c *Clips) Onto(doc *gltf.Document) (character Character, err error) {
	character.Document = doc
	if len(c.sources) > 0 {
		options := retarget.Options{JointMap: c.jointMap, PlantFeet: c.PlantFeet}
		if character.Document, character.Reports, err = retarget.Add(doc, options, c.sources...); err != nil {
			return Character{}, err
		}
		if c.JointMap != "" {
			character.Files = append(character.Files, c.JointMap)
		}
	}
	for i, report := range character.Reports {
		source := c.sources[i]
		// Its meshes are not shown, so their textures do not matter.
		read := slices.DeleteFunc(slices.Clone(source.Warnings), func(w string) bool { return errors.Is(source.Causes[w], gltf.ErrTexture) })
		for _, warning := range slices.Concat(read, report.Warnings) {
			character.ClipWarnings = append(character.ClipWarnings, report.File+": "+warning)
		}
	}
	if c.InPlace {
		character.Document, err = retarget.InPlace(character.Document)
	}
	return character, err
}
