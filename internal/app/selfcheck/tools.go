package selfcheck

import (
	"errors"
	"os/exec"

	"vkview/vk"
)

// Tool is something outside vkview that some of its features need.
type Tool struct {
	Name    string `json:"name"`
	For     string `json:"for"`
	Found   bool   `json:"found"`
	Install string `json:"install"`
}

// findTools looks for each tool, and says how to install it on a system.
func findTools(system string) []Tool {
	onPath := func(program string) bool {
		_, err := exec.LookPath(program)
		return err == nil
	}
	install := func(linux, mac, windows string) string {
		switch system {
		case "darwin":
			return mac
		case "windows":
			return windows
		}
		return linux
	}
	_, err := vk.Devices(vk.Options{Validate: true})
	tools := []Tool{
		{"assimp", "the formats that vkview does not read itself, such as MD5 and DirectX", onPath("assimp"), install(
			"apt install assimp-utils (Debian, Ubuntu), dnf install assimp (Fedora) or pacman -S assimp (Arch)",
			"brew install assimp", "pacman -S mingw-w64-ucrt-x86_64-assimp, in MSYS2")},
		{"ffmpeg", "MP4 and WebM output", onPath("ffmpeg"), install(
			"apt install ffmpeg (Debian, Ubuntu), dnf install ffmpeg-free (Fedora) or pacman -S ffmpeg (Arch)",
			"brew install ffmpeg", "winget install ffmpeg")},
		{"validation layer", "--validate", !errors.Is(err, vk.ErrNoValidation), install(
			"apt install vulkan-validationlayers (Debian, Ubuntu), dnf install vulkan-validation-layers (Fedora) or pacman -S vulkan-validation-layers (Arch)",
			"brew install vulkan-validationlayers", "the Vulkan SDK, from https://vulkan.lunarg.com")},
	}
	if errors.Is(err, vk.ErrNoDriver) {
		return tools[:len(tools)-1] // without Vulkan there is no telling which layers it has
	}
	return tools
}
