//go:build linux && !wayland && !headless

package window

/*
#cgo LDFLAGS: -lX11
#include <X11/Xatom.h>
#include <X11/Xlib.h>

static int ignoreError(Display *display, XErrorEvent *event) { return 0; }

static Window windowProperty(Display *display, Window window, Atom name) {
	Atom type;
	int format;
	unsigned long count = 0, left;
	unsigned char *data = NULL;
	if (XGetWindowProperty(display, window, name, 0, 1, False, XA_WINDOW, &type, &format, &count, &left, &data) != Success) return None;
	Window value = count > 0 ? *(Window *)data : None;
	XFree(data);
	return value;
}

static void forgetDeadWindowManager(void) {
	XInitThreads(); // GLFW needs it, and it must come before any other call
	Display *display = XOpenDisplay(NULL);
	if (!display) return;
	XErrorHandler handler = XSetErrorHandler(ignoreError);
	Window root = DefaultRootWindow(display);
	Atom check = XInternAtom(display, "_NET_SUPPORTING_WM_CHECK", False);
	Window manager = windowProperty(display, root, check);
	if (manager != None && windowProperty(display, manager, check) == None) {
		XGrabServer(display); // a new one may be starting
		if (windowProperty(display, root, check) == manager) XDeleteProperty(display, root, check);
		XUngrabServer(display);
	}
	XCloseDisplay(display);
	XSetErrorHandler(handler);
}
*/
import "C"

// forgetDeadWindowManager removes the mark that a window manager leaves on the desktop when
// it crashes. It names a window that is gone, and GLFW 3.3 aborts the process on finding that.
func forgetDeadWindowManager() { C.forgetDeadWindowManager() }
