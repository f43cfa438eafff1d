package stage

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/base/optional"
	"vkview/internal/demo"
	"vkview/internal/fileio/files"
	"vkview/mgl"
	"vkview/retarget"
	"vkview/scene"
	"vkview/vk"
)

// Input says what to load, and how a show starts. To change any of it, load again.
type Input struct {
	Files  []string // none means the demo character
	Import importer.Options
	Scene  *int
	Motion Motion

	Clips       []string // NAME, INDEX, none or all, each with an optional :WEIGHT
	Time        float32
	Weights     []float32
	Expressions []string // of an avatar: NAME or INDEX, each with an optional :WEIGHT
	Variant     string
	Joint       string // sets the style's joint
	Instances   int
	Spacing     float32 // 0 is a little more than the model's width

	CameraPosition, CameraFocalPoint *mgl.Vec3
	CameraViewAngle                  float32 // degrees

	Skybox, Environment string // files; a Skybox of "environment" shows that
}

// Show is the files of one command, loaded and placed.
type Show struct {
	Input     Input // as it was given
	State     State
	Actors    []*Actor
	Instances []*scene.Instance // of all the actors
	Camera    scene.Camera      // unless State.CameraIndex chooses another
	Warnings  []string
	Files     []string // every path that was read

	sky, environment *vk.Panorama
	extent           extent
	framed           []mgl.Vec3 // the points that the camera was arranged to hold
	spacing          float32
	modelLux         float32
	follower         follower
	frame            vk.Frame
	split            vk.Style
	advancing        advancing
	unposed          bool // the renderer has the crowd to pose
}

// DemoName is the name that the built-in character goes by.
const DemoName = "demo"

// Document reads a model in any format. An empty path means the demo character.
func Document(ctx context.Context, path string, options importer.Options) (*gltf.Document, error) {
	if path != "" {
		return importer.Open(ctx, path, options)
	}
	if len(options.Morphs) > 0 || options.Bake != "" || options.Range != nil {
		return nil, errors.New("--morph, --bake and --range need a model file")
	}
	return demo.Document(), nil
}

// Name returns what messages call the model at path.
func Name(path string) string {
	if path == "" {
		return DemoName
	}
	return filepath.Base(path)
}

// Load reads the files, and poses them at the settings' time. Call [Show.Arrange] before drawing.
func Load(ctx context.Context, settings Settings) (*Show, error) {
	s := &Show{Input: settings.Input, State: settings.State}
	paths := settings.Files
	if len(paths) == 0 {
		paths = []string{""}
	}
	if err := s.loadActors(ctx, paths); err != nil {
		return nil, err
	}
	s.Input.Import.Progress = nil // or the show would keep alive whatever was watching it load
	if err := s.loadPanoramas(); err != nil {
		return nil, err
	}
	if err := s.Cast(settings.Instances); err != nil {
		return nil, err
	}
	return s, s.checkChoices()
}

// loadActors gives the added clips to every model that they fit. It is an error if they fit none.
func (s *Show) loadActors(ctx context.Context, paths []string) error {
	clips, options, err := ReadClips(ctx, s.Input.Motion, s.Input.Import)
	if err != nil {
		return err
	}
	misfits := 0
	for _, path := range paths {
		doc, err := Document(ctx, path, options)
		if err != nil {
			return err
		}
		options.Morphs, options.Bake = nil, "" // they go with the first file
		character, err := clips.Onto(doc)
		if errors.Is(err, retarget.ErrNoMatch) && misfits < len(paths)-1 {
			misfits, character.Document = misfits+1, doc
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s: %v", Name(path), err))
		} else if err != nil {
			return fmt.Errorf("%s: %w", Name(path), err)
		}
		s.Warnings = append(s.Warnings, character.ClipWarnings...)
		if err := s.addActor(path, character.Document); err != nil {
			return err
		}
	}
	return nil
}

func (s *Show) addActor(path string, doc *gltf.Document) (err error) {
	actor := &Actor{Name: Name(path), Scene: optional.Or(s.Input.Scene, optional.Or(doc.Scene, 0)), Scenes: len(doc.Scenes)}
	if actor.Model, err = scene.New(doc, scene.Options{Scene: s.Input.Scene, Limits: s.Input.Import.Limits}); err != nil {
		return fmt.Errorf("%s: %w", actor.Name, err)
	}
	actor.count()
	for _, warning := range actor.Model.Warnings {
		s.Warnings = append(s.Warnings, actor.Name+": "+warning)
	}
	if len(actor.Model.Parts) == 0 {
		s.Warnings = append(s.Warnings, actor.Name+": the scene has no mesh")
	}
	s.Actors, s.Files = append(s.Actors, actor), append(s.Files, doc.Files...)
	return nil
}

func (s *Show) loadPanoramas() (err error) {
	if s.environment, err = s.loadPanorama(s.Input.Environment); err != nil {
		return err
	}
	if s.Input.Skybox != "environment" {
		s.sky, err = s.loadPanorama(s.Input.Skybox)
	} else if s.sky = s.environment; s.sky == nil {
		s.sky = vk.Studio()
	}
	return err
}

func (s *Show) loadPanorama(path string) (*vk.Panorama, error) {
	if path == "" {
		return nil, nil
	}
	limits := s.Input.Import.Limits
	data, err := files.Read(path, limits.FileBytes())
	if err == nil {
		var panorama *vk.Panorama
		if panorama, err = vk.DecodePanorama(data, limits); err == nil {
			s.Files = append(s.Files, path)
			return panorama, nil
		}
	}
	return nil, fmt.Errorf("%s: %w", filepath.Base(path), err)
}

// checkChoices resolves the settings that name something in a model.
func (s *Show) checkChoices() error {
	if index := s.State.CameraIndex; index != nil && (*index < 0 || *index >= s.CameraCount()) {
		return fmt.Errorf("%s: no camera %d: the scene has %d, numbered from 0", s.Actors[0].Name, *index, s.CameraCount())
	}
	if s.Input.Joint == "" {
		return nil
	}
	found := false
	return s.forActorsWith(func(a *Actor) error {
		joint, err := a.Model.Joint(s.Input.Joint)
		if err == nil && !found {
			s.State.Style.JointModel, s.State.Style.Joint, found = a.Model, joint, true
		}
		return err
	})
}

// forActorsWith applies a choice to the actors that offer it. It is an error if none does.
func (s *Show) forActorsWith(apply func(*Actor) error) error {
	var errs []error
	for _, a := range s.Actors {
		if err := apply(a); err != nil {
			errs = append(errs, fmt.Errorf("%s: %w", a.Name, err))
		}
	}
	if len(errs) < len(s.Actors) {
		return nil
	}
	return errors.Join(errs...)
}

// Open loads the files while a renderer starts, since each takes about as long as the other.
func Open(ctx context.Context, settings Settings, options vk.Options) (*Show, *vk.Renderer, error) {
	var renderer *vk.Renderer
	started := make(chan error, 1)
	go func() {
		var err error
		renderer, err = vk.New(options)
		started <- err
	}()
	s, err := Load(ctx, settings)
	startErr := <-started
	if err == nil {
		return s, renderer, startErr
	}
	if startErr == nil {
		renderer.Close()
	}
	return nil, nil, err
}
