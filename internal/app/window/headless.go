//go:build headless

package window

import (
	"context"
	"errors"
)

func withViewer(context.Context, Options, func(*viewer) error) error {
	return errors.New("cannot open a window: this vkview was built with -tags headless\n" + renderInstead)
}
