// Package limit holds the error behind gltf.LimitError, for the packages that gltf itself imports.
package limit

import "fmt"

// Error reports input past a limit.
type Error struct {
	What       string // as in "accessor 3's size in bytes"
	Value, Max int
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s is %d, past the limit of %d", e.What, e.Value, e.Max)
}

// Check returns an *Error if value is more than most.
func Check(what string, value, most int) error {
	if value > most {
		return &Error{What: what, Value: value, Max: most}
	}
	return nil
}
