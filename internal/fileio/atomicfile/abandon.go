package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"sync"
)

var errAbandoned = errors.New("interrupted")

// unfinished is what an interrupted program would leave behind.
var unfinished struct {
	sync.Mutex
	files     []*os.File
	children  []*os.Process
	abandoned bool
}

// Abandon removes every temporary file and stops every child process. It is for
// a program that is about to exit: no file can be started or finished after it.
func Abandon() {
	unfinished.Lock()
	defer unfinished.Unlock()
	unfinished.abandoned = true
	for _, child := range unfinished.children {
		if child.Kill() == nil {
			_, _ = child.Wait() // until it is gone, it could make its file again
		}
	}
	for _, file := range unfinished.files {
		file.Close()
		os.Remove(file.Name())
	}
	unfinished.files, unfinished.children = nil, nil
}

// createTemporary makes a hidden file in folder, which is empty or ends in a
// separator. Unlike os.CreateTemp, it lets the umask decide who may read it.
func createTemporary(folder string, mode fs.FileMode) (*os.File, error) {
	unfinished.Lock()
	defer unfinished.Unlock()
	if unfinished.abandoned {
		return nil, errAbandoned
	}
	file, err := os.OpenFile(fmt.Sprintf("%s.vkview-%016x.tmp", folder, rand.Uint64()), os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		unfinished.files = append(unfinished.files, file)
	}
	return file, err
}

// CreateScratch makes a private file for working data.
func CreateScratch() (*os.File, error) {
	file, err := createTemporary(os.TempDir()+string(os.PathSeparator), 0o600)
	if err != nil {
		return nil, fmt.Errorf("cannot make a working file (TMPDIR chooses where): %w", err)
	}
	return file, nil
}

func renameTemporary(file *os.File, target string) error {
	unfinished.Lock()
	defer unfinished.Unlock()
	if unfinished.abandoned {
		return errAbandoned
	}
	if err := os.Rename(file.Name(), target); err != nil {
		return err
	}
	forget(&unfinished.files, file)
	return nil
}

// RemoveTemporary closes and deletes a file from [CreateScratch].
func RemoveTemporary(file *os.File) {
	unfinished.Lock()
	defer unfinished.Unlock()
	if forget(&unfinished.files, file) {
		file.Close()
		os.Remove(file.Name())
	}
}

// StartChild starts a program that writes a temporary file, so that [Abandon] can stop it.
func StartChild(command *exec.Cmd) error {
	unfinished.Lock()
	defer unfinished.Unlock()
	if unfinished.abandoned {
		return errAbandoned
	}
	if err := command.Start(); err != nil {
		return err
	}
	unfinished.children = append(unfinished.children, command.Process)
	return nil
}

// WaitForChild waits for a program from [StartChild].
func WaitForChild(command *exec.Cmd) error {
	err := command.Wait()
	unfinished.Lock()
	defer unfinished.Unlock()
	forget(&unfinished.children, command.Process)
	return err
}

// forget removes item from list, and reports whether it was there.
func forget[T comparable](list *[]T, item T) bool {
	i := slices.Index(*list, item)
	if i >= 0 {
		*list = slices.Delete(*list, i, i+1)
	}
	return i >= 0
}
