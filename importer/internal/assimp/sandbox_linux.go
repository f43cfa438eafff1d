package assimp

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"unsafe"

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

func restrictReading(dir, program string) error {
	program, err := filepath.EvalSymlinks(program)
	if err != nil {
		return err
	}
	handled := unix.LandlockRulesetAttr{Handled_access_fs: unix.LANDLOCK_ACCESS_FS_READ_FILE}
	ruleset, _, errno := unix.Syscall(unix.SYS_LANDLOCK_CREATE_RULESET, uintptr(unsafe.Pointer(&handled)), unsafe.Sizeof(handled.Handled_access_fs), 0)
	if errno != 0 {
		return errno
	}
	defer unix.Close(int(ruleset))
	readable := []string{
		dir, program, filepath.Join(program, "../../lib"), os.DevNull, "/etc/ld.so.cache",
		"/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/nix/store", "/home/linuxbrew",
	}
	for _, path := range append(readable, filepath.SplitList(os.Getenv("LD_LIBRARY_PATH"))...) {
		fd, err := unix.Open(path, unix.O_PATH|unix.O_CLOEXEC, 0)
		if err != nil {
			continue // not on this system
		}
		rule := unix.LandlockPathBeneathAttr{Allowed_access: handled.Handled_access_fs, Parent_fd: int32(fd)}
		_, _, errno := unix.Syscall6(unix.SYS_LANDLOCK_ADD_RULE, ruleset, unix.LANDLOCK_RULE_PATH_BENEATH, uintptr(unsafe.Pointer(&rule)), 0, 0, 0)
		unix.Close(fd)
		if errno != 0 {
			return errno
		}
	}
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return err
	}
	if _, _, errno := unix.Syscall(unix.SYS_LANDLOCK_RESTRICT_SELF, ruleset, 0, 0); errno != 0 {
		return errno
	}
	return nil
}
