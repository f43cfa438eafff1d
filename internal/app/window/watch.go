package window

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fsnotify/fsnotify"
)

// settleTime is how long files must be left alone before they are read. An export is many writes.
const settleTime = 150 * time.Millisecond

// watcher reports changes to files. It watches their folders, because many programs
// save by renaming a new file over the old one, which would end a watch on the file.
type watcher struct {
	// anyFile makes every change in the folders count, for a model that may be waiting for a file that it newly names.
	anyFile atomic.Bool

	notify  *fsnotify.Watcher
	stopped chan struct{}
	mutex   sync.Mutex
	files   map[string]bool
	folders map[string]bool
}

func newWatcher(changed func()) (*watcher, error) {
	notify, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, err
	}
	w := &watcher{notify: notify, stopped: make(chan struct{})}
	go w.listen(changed)
	return w, nil
}

func (w *watcher) close() {
	w.notify.Close()
	<-w.stopped
}

// watch replaces the list of files. For a link, both ends count.
func (w *watcher) watch(paths []string) error {
	files, folders := map[string]bool{}, map[string]bool{}
	for _, path := range paths {
		path, _ = filepath.Abs(path)
		// One folder under two names would be one watch, so folders go by their real names.
		if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
			path = filepath.Join(folder, filepath.Base(path))
		}
		files[path], folders[filepath.Dir(path)] = true, true
		if target, err := filepath.EvalSymlinks(path); err == nil {
			files[target], folders[filepath.Dir(target)] = true, true
		}
	}
	w.mutex.Lock()
	w.files, w.folders = files, folders
	w.mutex.Unlock()
	for _, folder := range w.notify.WatchList() {
		if !folders[folder] {
			_ = w.notify.Remove(folder) // it may have gone already
		}
	}
	if err := w.addFolders(); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func (w *watcher) addFolders() (err error) {
	w.mutex.Lock()
	folders := w.folders // replaced, never changed
	w.mutex.Unlock()
	watched := w.notify.WatchList()
	for folder := range folders {
		if !slices.Contains(watched, folder) {
			err = errors.Join(err, w.notify.Add(folder))
		}
	}
	return err
}

func (w *watcher) matters(event fsnotify.Event) bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return event.Op != fsnotify.Chmod && (w.files[event.Name] || w.folders[event.Name] || w.anyFile.Load())
}

func (w *watcher) listen(changed func()) {
	defer close(w.stopped)
	settled := time.NewTimer(time.Hour)
	settled.Stop()
	for {
		select {
		case event, open := <-w.notify.Events:
			if !open {
				return
			}
			if w.matters(event) {
				settled.Reset(settleTime)
			}
		case err := <-w.notify.Errors:
			if errors.Is(err, fsnotify.ErrEventOverflow) { // any of the lost events may have mattered
				settled.Reset(settleTime)
			}
		case <-settled.C:
			// Some exporters remove the whole folder and make it again.
			if errors.Is(w.addFolders(), fs.ErrNotExist) {
				settled.Reset(4 * settleTime)
			} else {
				changed()
			}
		}
	}
}
