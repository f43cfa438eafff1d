package assimp

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"

	"github.com/landlock-lsm/go-landlock/landlock"
	kernel "github.com/landlock-lsm/go-landlock/landlock/syscall"
	"golang.org/x/sys/unix"

	"vkview/gltf"
)

// runLimited runs cmd with bounded memory and output, and ends it if we are killed.
func runLimited(cmd *exec.Cmd, limits gltf.Limits) error {
	// The parent whose death is signalled is this thread, so it must outlive the child.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := cmd.Start(); err != nil {
		return err
	}
	const ownNeeds = 256 << 20
	for resource, most := range map[int]int{
		unix.RLIMIT_AS:    limits.DecodedBytes() + ownNeeds,
		unix.RLIMIT_FSIZE: limits.DecodedBytes() + ownNeeds,
		unix.RLIMIT_CORE:  0,
	} {
		// This fails only if the child has ended, or has a lower limit already.
		_ = unix.Prlimit(cmd.Process.Pid, resource, &unix.Rlimit{Cur: uint64(most), Max: uint64(most)}, nil)
	}
	return cmd.Wait()
}

// runSandboxed is runLimited for a child that may read only dir and the system's libraries.
func runSandboxed(cmd *exec.Cmd, dir string, limits gltf.Limits) error {
	result := make(chan error)
	go func() {
		// Landlock binds a thread and its children. This one is never unlocked, so it ends with the goroutine.
		runtime.LockOSThread()
		if restrictReading(dir, cmd.Path) != nil {
			result <- errNoSandbox
			return
		}
		result <- runLimited(cmd, limits)
	}()
	return <-result
}

// restrictReading confines the calling thread alone. Config.RestrictPaths would confine the whole viewer.
func restrictReading(dir, program string) error {
	program, err := filepath.EvalSymlinks(program)
	if err != nil {
		return err
	}
	readable := []string{
		dir, program, filepath.Join(program, "../../lib"), os.DevNull, "/etc/ld.so.cache",
		"/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/nix/store", "/home/linuxbrew",
	}
	readable = slices.DeleteFunc(append(readable, filepath.SplitList(os.Getenv("LD_LIBRARY_PATH"))...), func(path string) bool {
		_, err := os.Stat(path)
		return err != nil // absent, or closed to this user
	})
	const reading = landlock.AccessFSSet(kernel.AccessFSReadFile)
	ruleset, flags, err := landlock.Config{HandledAccessFS: reading}.NewRulesetFD(landlock.PathAccess(reading, readable...))
	if err != nil {
		return err
	}
	defer unix.Close(ruleset)
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return err
	}
	return kernel.LandlockRestrictSelf(ruleset, flags)
}
