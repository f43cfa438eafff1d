package inspect

import (
	"regexp"
	"strings"
)

// sortWarnings turns the warnings about textures into findings. Only a warning has the cause,
// and an importer keeps no other trace of an image that it could not find.
func (in *inspector) sortWarnings() {
	aboutTexture := regexp.MustCompile(`^(image \d+ |texture |the embedded texture )`)
	in.Warnings = []string{}
	for i, warning := range in.model.Warnings {
		fromFlattening := i >= len(in.doc.Warnings)
		switch {
		case aboutTexture.MatchString(warning):
			in.find(Finding{Code: BadTexture, Message: warning})
		case fromFlattening && (strings.HasSuffix(warning, "were renormalised") || strings.HasSuffix(warning, "stay at their bind position")):
			// checkWeights says the same, mesh by mesh.
		default:
			in.Warnings = append(in.Warnings, warning)
		}
	}
}
