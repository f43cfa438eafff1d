package window

import (
	"fmt"
	"image"
	"image/draw"
	"io"
	"os"
	"path/filepath"
	"strings"

	"vkview/internal/fileio/atomicfile"
	"vkview/internal/fileio/text"
	"vkview/internal/imaging/encode"
)

// saveScreenshot writes the view, without the panels, to the working folder.
func (v *viewer) saveScreenshot(window *image.NRGBA) {
	view := v.layout.view.Intersect(window.Rect)
	picture := image.NewNRGBA(image.Rectangle{Max: view.Size()})
	draw.Draw(picture, picture.Rect, window, view.Min, draw.Src)
	name := v.actor().Name
	path := unusedName(strings.TrimSuffix(name, filepath.Ext(name)))
	if err := atomicfile.Write(path, func(w io.Writer) error { return encode.PNG(w, picture) }); err != nil {
		v.warn(fmt.Sprint("the screenshot was not saved: ", err))
		return
	}
	fmt.Fprintln(v.options.Stdout, text.Printable(path))
	v.say("Saved " + path)
}

func unusedName(stem string) string {
	for number := 1; ; number++ {
		path := fmt.Sprintf("%s-%03d.png", stem, number)
		if _, err := os.Lstat(path); err != nil {
			return path
		}
	}
}
