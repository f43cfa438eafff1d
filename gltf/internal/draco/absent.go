//go:build !draco || !cgo

package draco

import "errors"

// Available reports whether this build can decode.
const Available = false

// Decode says how to get a build that can.
func Decode([]byte, func(bytes int) error) (*Mesh, error) {
	return nil, errors.New("it is compressed with Draco (KHR_draco_mesh_compression), which this build lacks: " +
		"install libdraco-dev, then build with `make` or `go install -tags draco ./cmd/vkview`")
}
