//go:build headless

package window

import (
	"context"
	"errors"
)

// Run fails: this build has no window library.
func Run(context.Context, Options) error {
	return errors.New("cannot open a window: this vkview was built with -tags headless\n" + renderInstead)
}
