package info

import (
	"errors"

	"vkview/gltf"
	"vkview/scene"
)

// sortWarnings turns the warnings about textures into findings. Only a warning has the cause,
// and an importer keeps no other trace of an image that it could not find.
func (in *inspector) sortWarnings() {
	in.Warnings = []string{}
	for _, warning := range in.model.Warnings {
		switch cause := in.model.Causes[warning]; {
		case errors.Is(cause, gltf.ErrTexture):
			in.find(Finding{Code: BadTexture, Message: warning})
		case errors.Is(cause, scene.ErrWeights):
			// checkWeights says the same, mesh by mesh.
		default:
			in.Warnings = append(in.Warnings, warning)
		}
	}
}
