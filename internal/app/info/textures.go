package info

import "regexp"

// sortWarnings turns the warnings about textures into findings. Only a warning has the cause,
// and an importer keeps no other trace of an image that it could not find.
func (in *inspector) sortWarnings() {
	aboutTexture := regexp.MustCompile(`^(image \d+ |texture |the embedded texture )`)
	aboutWeights := regexp.MustCompile(`^(the weights of )?[\d,]+ vert(ex|ices) `)
	in.Warnings = []string{}
	for i, warning := range in.model.Warnings {
		fromFlattening := i >= len(in.doc.Warnings)
		switch {
		case aboutTexture.MatchString(warning):
			in.find(Finding{Code: BadTexture, Message: warning})
		case fromFlattening && aboutWeights.MatchString(warning):
			// checkWeights says the same, mesh by mesh.
		default:
			in.Warnings = append(in.Warnings, warning)
		}
	}
}
