package collada

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"strings"

	"vkview/importer/internal/source"
	"vkview/internal/base/limit"
	"vkview/internal/fileio/files"
	"vkview/internal/fileio/text"
)

const entryMagic = "PK\x03\x04"

func isZip(data []byte) bool { return bytes.HasPrefix(data, []byte(entryMagic[:2])) }

func isDAE(name string) bool { return strings.EqualFold(path.Ext(name), ".dae") }

// listsCollada reports whether an entry in the head of an archive is a .dae.
func listsCollada(head []byte) bool {
	const nameLength, name = 22, 26 // where they are, after the magic
	for entry := range bytes.SplitSeq(head, []byte(entryMagic)) {
		if len(entry) > name && isDAE(string(entry[name:min(len(entry), name+int(binary.LittleEndian.Uint16(entry[nameLength:])))])) {
			return true
		}
	}
	return false
}

// unpack returns an archive's main document, and makes src look for textures beside it.
func unpack(src *source.Source, data []byte) ([]byte, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written, so no name can do harm
		return nil, fmt.Errorf("the archive is truncated or corrupt: the list of entries at its end is unreadable (%w)", err)
	}
	if err := checkEntries(src, archive, len(data)); err != nil {
		return nil, err
	}
	top := files.FromFS(archive, src.Limits.FileBytes())
	name := mainEntry(top, archive)
	if name == "" {
		return nil, errors.New("the archive holds no .dae file")
	}
	document, found, err := top.Find(name)
	if err != nil {
		return nil, fmt.Errorf("in the archive: %w", err)
	}
	src.Mount(files.Below(archive, path.Dir(filepath.ToSlash(found)), false))
	return document, nil
}

func checkEntries(src *source.Source, archive *zip.Reader, size int) error {
	if err := limit.Check("the number of entries in the archive", len(archive.File), src.Limits.Parts()/40); err != nil {
		return err
	}
	total := 0
	for _, entry := range archive.File {
		const deflateAtBest = 1032
		if entry.UncompressedSize64/deflateAtBest > uint64(size) {
			return fmt.Errorf("the archive's entry %.120q is corrupt: it claims %d bytes", entry.Name, entry.UncompressedSize64)
		}
		if strings.Count(entry.Name, "/")+strings.Count(entry.Name, `\`) > src.Limits.JSONDepth() {
			return fmt.Errorf("the archive's entry %.120q is too many folders deep", entry.Name)
		}
		total += int(entry.UncompressedSize64)
		if err := limit.Check("the archive's size in bytes, once inflated,", total, src.Limits.FileBytes()); err != nil {
			return err
		}
	}
	return nil
}

// mainEntry returns the document that the manifest names, or else the first of those nearest the top.
func mainEntry(top *files.Folder, archive *zip.Reader) (name string) {
	if manifest, _, err := top.Find("manifest.xml"); err == nil {
		decoder := xml.NewDecoder(bytes.NewReader(text.Decode(manifest)))
		decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
		if decoder.Decode(&name) == nil {
			if name, _, _ = strings.Cut(strings.TrimSpace(name), "#"); isDAE(name) {
				return name
			}
		}
	}
	name = ""
	for _, entry := range archive.File {
		isFork := strings.HasPrefix(path.Base(entry.Name), "._") // macOS adds one for each file
		if isDAE(entry.Name) && !isFork && (name == "" || strings.Count(entry.Name, "/") < strings.Count(name, "/")) {
			name = entry.Name
		}
	}
	return name
}
