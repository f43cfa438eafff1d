//go:build (!linux || wayland) && !headless

package window

import "vkview/vk"

func forgetDeadWindowManager() {}

func (*window) needsOwnPresenting(vk.Options) bool { return false }

func (*window) presenting(r *vk.Renderer) renderer { return r }
