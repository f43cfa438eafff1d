package assimp

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"vkview/importer/internal/source"
	"vkview/internal/fileio/text"
)

// stage is a temporary folder. Assimp only ever sees copies in it, which lets
// us choose their names and their encoding, and apply our rules to the originals.
type stage struct {
	src *source.Source
	dir string
}

// put writes a file, and returns its absolute path, which cannot be taken for an option.
func (s *stage) put(name string, data []byte, isText bool) (string, error) {
	if isText {
		data = normalise(data)
	}
	path := filepath.Join(s.dir, name)
	return path, os.WriteFile(path, data, 0o600)
}

// normalise returns text as UTF-8 with LF line ends, which all of assimp's readers take.
func normalise(data []byte) []byte {
	data = bytes.TrimLeft(text.Decode(data), " \t\r\n")
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	if end := bytes.Index(data[:min(len(data), 256)], []byte("?>")); end > 0 && bytes.HasPrefix(data, []byte("<?xml")) {
		declaration := regexp.MustCompile(`encoding\s*=\s*["'][^"']*["']`).ReplaceAll(data[:end], []byte(`encoding="UTF-8"`))
		data = append(declaration, data[end:]...)
	}
	return data
}

// putCompanions copies the files beside the model that it may need: those whose
// names start as its own does, and those that it, or one of them, mentions.
func (s *stage) putCompanions(model []byte) error {
	stem, _, _ := strings.Cut(strings.ToLower(filepath.Base(s.src.Path)), ".")
	stem = strings.TrimSuffix(strings.TrimSuffix(stem, "_a"), "_d") // Unreal's two halves
	siblings, total := s.src.Siblings(), 0
	for queue := [][]byte{model}; len(queue) > 0; queue = queue[1:] {
		content := bytes.ToLower(text.Decode(queue[0]))
		var left []string
		for _, name := range siblings {
			lower := strings.ToLower(name)
			if !strings.HasPrefix(lower, stem) && !bytes.Contains(content, []byte(lower)) {
				left = append(left, name)
				continue
			}
			data, err := s.src.Find(name)
			if err != nil {
				continue // assimp will say, if it matters
			}
			total += len(data)
			if err := s.src.Fits("the set of the model's files", total); err != nil {
				return err
			}
			if _, err := s.put(name, data, false); err != nil {
				return err
			}
			if strings.HasSuffix(lower, ".xml") || strings.HasSuffix(lower, ".mesh") || strings.HasSuffix(lower, ".x3d") {
				queue = append(queue, data)
			}
		}
		siblings = left
	}
	return nil
}
