//go:build !linux

package assimp

import (
	"os/exec"

	"vkview/gltf"
)

func runLimited(cmd *exec.Cmd, _ gltf.Limits) error { return cmd.Run() }

func runSandboxed(*exec.Cmd, string, gltf.Limits) error { return errNoSandbox }
