package widgets

import (
	"image"
	"math"
	"os"
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomedium"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Face is a size and weight of text.
type Face int

// The faces.
const (
	Body Face = iota
	Small
	Heading
	Title
	faceCount
)

// The sizes are those at which the Go fonts' lower case is close to a whole number of pixels high.
var faceSizes = [faceCount]float64{Body: 13, Small: 11.2, Heading: 11, Title: 15.1}

// typeface holds the glyphs of one face at one scale.
type typeface struct {
	fonts       []font.Face // the Go font, then any fallbacks that were needed
	triedSystem bool
	size        float64
	capHeight   int
	ascii       [128]sprite
	others      map[rune]sprite
}

func (c *Canvas) typeface(face Face) *typeface {
	t := &c.faces[face]
	if t.others != nil {
		return t
	}
	data := goregular.TTF
	if face == Heading || face == Title {
		data = gomedium.TTF
	}
	t.size, t.others = faceSizes[face]*float64(c.scale), map[rune]sprite{}
	t.capHeight = int(math.Round(0.723 * t.size))
	if parsed, err := opentype.Parse(data); err == nil {
		t.addFont(parsed)
	}
	// All at once, or a playing clip's digits would each cost an upload.
	for r := range t.ascii {
		t.ascii[r] = t.rasterise(c.sheet(), rune(r))
	}
	return t
}

func (t *typeface) addFont(f *opentype.Font) {
	if face, err := opentype.NewFace(f, &opentype.FaceOptions{Size: t.size, DPI: 72}); err == nil {
		t.fonts = append(t.fonts, face)
	}
}

func (t *typeface) glyph(a *atlas, r rune) sprite {
	if int(r) < len(t.ascii) {
		return t.ascii[r]
	}
	s, known := t.others[r]
	if !known {
		s = t.rasterise(a, r)
		t.others[r] = s
	}
	return s
}

func (t *typeface) rasterise(a *atlas, r rune) sprite {
	if !unicode.IsGraphic(r) {
		return t.box(a)
	}
	for _, face := range t.fonts {
		bounds, mask, origin, advance, ok := face.Glyph(fixed.Point26_6{}, r)
		if alpha, isAlpha := mask.(*image.Alpha); ok && isAlpha {
			source := a.add(bounds.Size(), func(x, y int) uint8 { return alpha.AlphaAt(origin.X+x, origin.Y+y).A })
			return sprite{source, bounds.Min, max(advance.Round(), 1)}
		}
	}
	if t.triedSystem {
		return t.box(a)
	}
	t.triedSystem = true
	for _, fallback := range systemFonts() {
		t.addFont(fallback)
	}
	return t.rasterise(a, r)
}

// box stands for a character that no font has, or that is not meant to be seen.
func (t *typeface) box(a *atlas) sprite {
	if s, ok := t.others[0]; ok {
		return s
	}
	size, line := image.Pt(t.capHeight*2/3, t.capHeight), max(t.capHeight/9, 1)
	hole := image.Rectangle{Max: size}.Inset(line)
	source := a.add(size, func(x, y int) uint8 {
		if image.Pt(x, y).In(hole) {
			return 0
		}
		return 0xc0
	})
	t.others[0] = sprite{source, image.Pt(line, -size.Y), size.X + 2*line}
	return t.others[0]
}

// systemFonts opens what the system has for the scripts that the Go fonts lack.
// Rigs with Japanese or Chinese joint names are common.
var systemFonts = sync.OnceValue(func() (fonts []*opentype.Font) {
	windows := os.Getenv("SystemRoot") + `\Fonts\`
	for _, path := range []string{
		"/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
		"/usr/share/fonts/noto-cjk/NotoSansCJK-Regular.ttc",
		"/usr/share/fonts/google-noto-sans-cjk-fonts/NotoSansCJK-Regular.ttc",
		"/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
		"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
		"/System/Library/Fonts/Supplemental/Arial Unicode.ttf",
		windows + "msyh.ttc", windows + "malgun.ttf",
	} {
		file, err := os.Open(path) // stays open: glyphs are read as they are needed
		if err != nil {
			continue
		}
		if collection, err := opentype.ParseCollectionReaderAt(file); err == nil {
			if first, err := collection.Font(0); err == nil {
				fonts = append(fonts, first)
				continue
			}
		}
		file.Close()
	}
	return fonts
})
