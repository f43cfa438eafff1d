package window

import (
	"path/filepath"
	"slices"
	"strings"

	"vkview/internal/app/stage"
)

// dropped opens files in place of those on screen, or adds their clips if they have no mesh.
// A picture becomes the sky, and an .hdr the light too.
func (v *viewer) dropped(paths []string) {
	settings := v.options.Settings
	if v.show != nil {
		settings = v.show.Settings()
	}
	settings = settings.WithoutNames()
	var models []string
	for _, path := range paths {
		switch strings.ToLower(filepath.Ext(path)) {
		case ".hdr":
			settings.Environment, settings.Skybox = path, "environment"
		case ".png", ".jpg", ".jpeg", ".webp", ".bmp", ".tga":
			settings.Skybox = path
		default:
			models = append(models, path)
		}
	}
	if len(models) > 0 {
		if len(models) < len(paths) && v.show != nil { // those pictures are its textures
			settings.Skybox, settings.Environment = v.show.Input.Skybox, v.show.Input.Environment
		}
		settings.Files, settings.Scene, settings.Time = models, nil, 0
		settings.Positions, settings.Rotations, settings.Scales = nil, nil, nil
		settings.Import.Morphs, settings.Import.Bake, settings.Import.Range = nil, "", nil
		settings.CameraPosition, settings.CameraFocalPoint = nil, nil
		settings.Motion.Animations, settings.Motion.JointMap = nil, ""
	}
	if len(paths) > 0 {
		v.load(settings, len(models) == 0 && v.show != nil)
		v.loader.job.dropped = len(models) > 0
	}
}

func hasMesh(s *stage.Show) bool {
	return slices.ContainsFunc(s.Actors, func(a *stage.Actor) bool { return len(a.Model.Parts) > 0 })
}

func onlyClips(s *stage.Show) bool {
	return !hasMesh(s) && !slices.ContainsFunc(s.Actors, func(a *stage.Actor) bool { return len(a.Model.Clips) == 0 })
}

// addClips loads the models on screen again with more files' clips, of which the first will play.
func (v *viewer) addClips(files []string) {
	settings := v.show.Settings().WithoutNames()
	others := slices.DeleteFunc(slices.Clone(settings.Motion.Animations), func(file string) bool { return slices.Contains(files, file) })
	settings.Motion.Animations, settings.Time = slices.Concat(files, others), 0
	v.load(settings, false)
}
