//go:build vkprofile

package vk

import "os"

// This build lets the corpus run a whole vkview under a test profile.
func init() {
	testProfile = profile{minimal: os.Getenv("VKVIEW_PROFILE") == "minimal", joints: os.Getenv("VKVIEW_JOINTS")}
}
