package assimp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"vkview/gltf"
	"vkview/internal/fileio/files"
)

const ownFormats = "glTF, FBX, Collada, BVH, MS3D or OBJ"

const howToInstall = "install it with `sudo apt install assimp-utils` on Debian or Ubuntu, or `brew install assimp` on macOS"

// errNoSandbox says that the system cannot keep a child process inside a folder.
var errNoSandbox = errors.New("this format can make assimp read other files, and this system cannot confine it to the model's folder")

// convert turns a staged file into a document.
func (s *stage) convert(ctx context.Context, path string, linked bool, flags ...string) (*gltf.Document, error) {
	data, err := s.run(ctx, "export", path, linked, append(flags, "-fglb2")...)
	if err != nil {
		return nil, err
	}
	doc, err := gltf.Decode(data, nil, s.src.Options)
	if err != nil {
		return nil, fmt.Errorf("assimp's conversion to glTF is unusable: %w", err)
	}
	if err := s.recoverTimes(ctx, doc, path, linked); err != nil {
		return nil, err
	}
	// A scan's dump takes as long again as its export, and a PLY can lose only a material's opacity.
	extension := filepath.Ext(path)
	if listed(onlyShape, extension) || extension == ".ply" && !slices.ContainsFunc(doc.Materials, func(m gltf.Material) bool { return m.AlphaMode != "" }) {
		return doc, nil
	}
	return doc, s.compareWithDump(ctx, doc, path, linked)
}

// run returns the file that one of assimp's commands makes of a staged one.
func (s *stage) run(ctx context.Context, command, path string, linked bool, flags ...string) ([]byte, error) {
	output := filepath.Join(s.dir, "vkview-output.glb")
	defer os.Remove(output)
	if _, err := s.execute(ctx, linked, command, path, append([]string{output}, flags...)...); err != nil {
		return nil, err
	}
	data, err := files.Read(output, s.src.Limits.FileBytes())
	if err != nil {
		return nil, fmt.Errorf("reading assimp's result: %w", err)
	}
	return data, nil
}

// execute returns the end of what a command prints. If the format is linked, the
// file may name others, so assimp is kept from reading any but the staged ones.
func (s *stage) execute(ctx context.Context, linked bool, command, path string, arguments ...string) (string, error) {
	program, err := exec.LookPath("assimp")
	if err != nil {
		return "", errors.New("this is not " + ownFormats + ", and other formats need the assimp program, which was not found: " + howToInstall)
	}
	var said tail
	cmd := exec.CommandContext(ctx, program, append([]string{command, path}, arguments...)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = s.dir, &said, &said, time.Second
	err = errNoSandbox
	if linked {
		err = runSandboxed(cmd, s.dir, s.src.Limits)
	}
	if errors.Is(err, errNoSandbox) && (!linked || !s.src.Confine) {
		err = runLimited(cmd, s.src.Limits)
	}
	if ctx.Err() != nil {
		return "", context.Cause(ctx)
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return "", explain(exit, strings.ReplaceAll(string(said), path, filepath.Base(s.src.Path)), s.dir)
	}
	return string(said), err
}

// explain picks the cause of a failure out of what assimp printed.
func explain(exit *exec.ExitError, said, dir string) error {
	_, reason, _ := strings.Cut(said, "ERROR:")
	reason, _, _ = strings.Cut(reason, "\n")
	reason = strings.TrimSpace(strings.Replace(reason, "Failed to load file:", "", 1))
	reason = strings.ReplaceAll(reason, dir+string(filepath.Separator), "")
	switch code := exit.ExitCode(); {
	case strings.Contains(said, "bad_alloc"):
		return errors.New("assimp needed more memory than the limit allows")
	case code < 0 || code > 127:
		return fmt.Errorf("assimp crashed on this file (%w): export it as glTF from the program that made it", exit)
	case strings.Contains(reason, "No suitable reader"), strings.Contains(reason, "BLENDER magic bytes are missing"): // its last resort
		return errors.New("the format is unknown: this is not " + ownFormats + ", nor anything that assimp reads")
	case strings.Contains(said, "Launching asset export"):
		return fmt.Errorf("assimp read this file, but failed to convert it to glTF: %.300s", cmp.Or(reason, exit.Error()))
	}
	return fmt.Errorf("assimp cannot read this file: %.300s", cmp.Or(reason, exit.Error()))
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const most = 16 << 10
	if *t = append(*t, p...); len(*t) > 2*most {
		*t = append((*t)[:0], (*t)[len(*t)-most:]...)
	}
	return len(p), nil
}
