//go:build !headless

// Command game is a game loop in its own GLFW window. Two characters take turns to
// change clips with a cross-fade, and one holds a wand.
//
//	vkview convert -o demo.glb
//	go run ./examples/game demo.glb
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"runtime"
	"unsafe"

	"github.com/go-gl/glfw/v3.3/glfw"

	"vkview/importer"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk"
)

var (
	handName = flag.String("hand", "Hand.R", "the joint that holds the wand")
	seconds  = flag.Float64("seconds", 0, "quit after this long")
	validate = flag.Bool("validate", false, "run the validation layer")
)

func init() { runtime.LockOSThread() } // GLFW must stay on the main thread

func main() {
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: game [flags] MODEL")
	}
	if err := run(flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

func run(path string) error {
	w, err := newWorld(path)
	if err != nil {
		return err
	}
	if err := glfw.Init(); err != nil {
		return err
	}
	defer glfw.Terminate()
	glfw.WindowHint(glfw.ClientAPI, glfw.NoAPI)
	win, err := glfw.CreateWindow(960, 540, "game", nil, nil)
	if err != nil {
		return err
	}
	renderer, err := vk.New(vk.Options{Window: window{win}, Validate: *validate})
	if err != nil {
		return err
	}
	frame := vk.Frame{Instances: []*scene.Instance{w.players[0], w.players[1], w.wand}, Stage: vk.DefaultStage()}
	frame.Camera = scene.Camera{Position: mgl.Vec3{0, 1.2, 4.2}, Target: mgl.Vec3{0, 0.65, 0}}
	frame.Stage.Ground = vk.Ground{Radius: 5, Color: mgl.Vec4{0.1, 0.16, 0.09, 1}, Shadows: true}

	glfw.SetTime(0)
	for last := 0.0; err == nil && !win.ShouldClose() && (*seconds == 0 || last < *seconds); {
		glfw.PollEvents()
		now := glfw.GetTime()
		w.step(float32(now - last))
		last = now
		renderer.Resize(win.GetFramebufferSize())
		err = renderer.Draw(&frame)
	}
	return errors.Join(err, renderer.Close())
}

// window is all that vk needs of GLFW.
type window struct{ *glfw.Window }

func (w window) InstanceExtensions() []string { return w.GetRequiredInstanceExtensions() }

func (w window) CreateSurface(instance unsafe.Pointer) (uint64, error) {
	address, err := w.CreateWindowSurface((*byte)(instance), nil)
	if err != nil {
		return 0, err
	}
	return **(**uint64)(unsafe.Pointer(&address)), nil // GLFW returns the handle's address
}

type world struct {
	players [2]*scene.Instance // of one shared model
	wand    *scene.Instance
	hand    int
	turns   int
	waited  float32
}

func newWorld(path string) (*world, error) {
	doc, err := importer.Open(context.Background(), path, importer.Options{})
	if err != nil {
		return nil, err
	}
	character, err := scene.New(doc, scene.Options{})
	if err != nil {
		return nil, err
	}
	prop, err := scene.New(wandDocument(), scene.Options{})
	if err != nil {
		return nil, err
	}
	w := &world{wand: scene.NewInstance(prop)}
	for i, x := range []float32{-0.75, 0.75} {
		place := mgl.IdentTransform()
		place.Translation[0] = x
		w.players[i] = scene.NewInstance(character)
		w.players[i].Transform = place.Affine()
	}
	w.hand, err = character.Joint(*handName)
	return w, err
}

func (w *world) step(seconds float32) {
	clips := w.players[0].Model().Clips
	if w.waited += seconds; w.waited > 1.5 && len(clips) > 0 {
		w.turns, w.waited = w.turns+1, 0
		w.players[w.turns%2].CrossFade(clips[w.turns%len(clips)], 0.3)
	}
	for _, player := range w.players {
		player.Advance(seconds)
		player.Update()
	}
	// After the player's update, so that the wand is not a frame behind the hand.
	w.wand.Transform = w.players[0].World(w.hand)
	w.wand.Update()
}
