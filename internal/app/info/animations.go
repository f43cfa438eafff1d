package info

import (
	"vkview/internal/fileio/text"
	"vkview/retarget"
)

// Animation says how the clips of another file were brought onto the model.
type Animation struct {
	File             string             `json:"file"`
	Method           retarget.Method    `json:"method"`
	CharacterFoundBy string             `json:"character_found_by,omitempty"`
	SourceFoundBy    string             `json:"source_found_by,omitempty"`
	Joints           []retarget.Pair    `json:"joints"`
	Still            []string           `json:"still"`
	Unused           []string           `json:"unused"`
	JointMap         *retarget.JointMap `json:"joint_map"` // as --joint-map reads it
	FootSlide        []FootSlide        `json:"foot_slide"`
}

// FootSlide is the mean speed of the model's feet, in its units a second, while those of a clip's source are planted.
type FootSlide struct {
	Clip           string  `json:"clip"`
	PlantedSeconds float32 `json:"planted_seconds"`
	Free           float32 `json:"without_plant_feet"`
	Planted        float32 `json:"with_plant_feet"`
}

// AddAnimations takes the reports of retargeting the same files without and with planted feet.
func (r *Report) AddAnimations(free, planted []retarget.Report) {
	r.Animations = each(free, func(i int, from *retarget.Report) Animation {
		a := Animation{from.File, from.Method, from.CharacterFoundBy, from.SourceFoundBy, from.Joints, from.Still, from.Unused, from.JointMap(), []FootSlide{}}
		for j, clip := range from.Clips {
			if clip.PlantedSeconds > 0 {
				a.FootSlide = append(a.FootSlide, FootSlide{clip.Name, clip.PlantedSeconds, clip.FootSlide, planted[i].Clips[j].FootSlide})
			}
		}
		return a
	})
}

func (a *Animation) print(p *page) {
	p.line("\nClips from %s", text.Printable(a.File))
	switch a.Method {
	case retarget.SameRig:
		p.line("  The same rig: keys are copied.")
	case retarget.Humanoid:
		p.line("  Retargeted as a humanoid, found by %s in the character and by %s in the file.", a.CharacterFoundBy, a.SourceFoundBy)
	case retarget.JointNames:
		p.line("  Retargeted joint by joint, from the two rest poses.")
	}
	p.line("  joint\tfollows\t%s", either(a.Method == retarget.Humanoid, "as", ""))
	for _, pair := range a.Joints { // all of them, since this is what a joint map is written from
		p.line("  %s\t%s\t%s", clipped(pair.Joint, 64), clipped(pair.Source, 64), pair.Role)
	}
	if len(a.Still) > 0 {
		p.line("  Left still: %s", some(a.Still, 3*mostRows))
	}
	if len(a.Unused) > 0 {
		p.line("  Not used: %s", some(a.Unused, 3*mostRows))
	}
	if len(a.FootSlide) == 0 && a.Method == retarget.Humanoid {
		p.line("  No foot slide to measure: the source's feet are never planted.")
	}
	for _, slide := range a.FootSlide {
		p.line("  Foot slide in %s, over %s s planted: %.4f a second, or %.4f with --plant-feet", quoted(slide.Clip), figure(slide.PlantedSeconds), slide.Free, slide.Planted)
	}
}
