//go:build (!linux || wayland) && !headless

package window

func forgetDeadWindowManager() {}
