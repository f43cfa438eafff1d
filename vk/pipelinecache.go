package vk

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"

	"vkview/internal/fileio/files"
)

// cacheFile keeps the driver's compiled pipelines between runs. It is only ever
// a saving of time, so every failure here is ignored.
type cacheFile struct {
	path  string // empty for none
	saved []byte
}

// The file is this line, which holds the format's version, then a checksum and the
// driver's data. The checksum is there because drivers trust that data.
const cacheHeader = "vkview pipeline cache 1\n"

func loadCacheFile(dir string, driver [16]byte) cacheFile {
	if dir == "" {
		return cacheFile{}
	}
	c := cacheFile{path: filepath.Join(dir, fmt.Sprintf("pipelines-%x.bin", driver))}
	contents, _ := files.Read(c.path, 64<<20)
	if rest, ok := bytes.CutPrefix(contents, []byte(cacheHeader)); ok && len(rest) > 4 && binary.LittleEndian.Uint32(rest) == crc32.ChecksumIEEE(rest[4:]) {
		c.saved = rest[4:]
	}
	return c
}

func (c cacheFile) save(data []byte) {
	if c.path == "" || bytes.Equal(data, c.saved) || os.MkdirAll(filepath.Dir(c.path), 0o755) != nil {
		return
	}
	// Another vkview may be reading it, so it is replaced in one step.
	temporary := fmt.Sprint(c.path, ".", os.Getpid())
	contents := append(binary.LittleEndian.AppendUint32([]byte(cacheHeader), crc32.ChecksumIEEE(data)), data...)
	if os.WriteFile(temporary, contents, 0o644) != nil || os.Rename(temporary, c.path) != nil {
		os.Remove(temporary)
	}
}
