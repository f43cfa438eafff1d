package api

// A window library such as GLFW opens the loader again, by its bare name. macOS looks for
// such a name in the program's run paths, but not where Homebrew or the SDK put it.

// #cgo LDFLAGS: -Wl,-rpath,/opt/homebrew/lib -Wl,-rpath,/usr/local/lib
import "C"
