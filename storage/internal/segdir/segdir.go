// Package segdir owns the segment files of a data directory: it writes them
// durably, and unmaps and removes each when the last of its users lets go.
package segdir

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/vfs"
	"github.com/sketchsql/sketchsql/storage/internal/encode"
	"github.com/sketchsql/sketchsql/storage/internal/segment"
)

// Names within a data directory.
const (
	Folder = "segments"
	// ReadersLock is held shared by other processes while they read segments.
	// None is removed meanwhile.
	ReadersLock = "readers.lock"

	extension = ".arrow"
)

const sweepRetry = 5 * time.Second

// ErrClosed refuses a write after Close.
var ErrClosed = errors.New("store is closed")

// Dir is the segments of one data directory. It is safe for concurrent use.
type Dir struct {
	fs     vfs.FS
	root   string
	log    *slog.Logger
	lastID atomic.Int64

	writing sync.RWMutex // held shared by each write
	mu      sync.Mutex
	closed  bool // changes under both locks
	trash   []int64
	retry   *time.Timer
}

// New returns the segments under root, or segments in memory if fs is nil.
func New(fs vfs.FS, root string, log *slog.Logger) *Dir { return &Dir{fs: fs, root: root, log: log} }

// Path returns the name of a segment's file.
func Path(root string, id int64) string {
	return filepath.Join(root, Folder, fmt.Sprintf("%010d%s", id, extension))
}

// List returns the IDs of the segment files, and reserves them. It ignores
// files that are not named as segments are.
func (d *Dir) List() ([]int64, error) {
	names, err := d.fs.List(filepath.Join(d.root, Folder))
	var ids []int64
	for _, name := range names {
		id, err := strconv.ParseInt(strings.TrimSuffix(name, extension), 10, 62)
		if err == nil && filepath.Base(Path(d.root, id)) == name {
			ids = append(ids, id)
			d.Reserve(id)
		}
	}
	return ids, err
}

// Reserve makes NewID return more than id. It must not race with NewID.
func (d *Dir) Reserve(id int64) { d.lastID.Store(max(id, d.lastID.Load())) }

// NewID returns a number that no table, part or file of the directory has had.
func (d *Dir) NewID() int64 { return d.lastID.Add(1) }

// NextID is above every ID given so far.
func (d *Dir) NextID() int64 { return d.lastID.Load() + 1 }

// Open returns a committed segment, with one reference.
func (d *Dir) Open(id int64, layout *segment.Layout, types []column.Type) *File {
	f := d.newFile(id, segment.Open(d.fs, Path(d.root, id), layout, types))
	f.SetKept(true)
	return f
}

// Write makes a durable segment, with one reference. It calls copied as soon as
// it no longer needs cols, which is before the slow sync.
func (d *Dir) Write(names []string, cols []encode.Column, copied func()) (*File, error) {
	copied = sync.OnceFunc(copied)
	defer copied()
	d.writing.RLock()
	defer d.writing.RUnlock()
	if d.closed {
		return nil, ErrClosed
	}
	types := make([]column.Type, len(cols))
	for i, c := range cols {
		types[i] = c.Vector.Type
	}
	id := d.NewID()
	if d.fs == nil {
		data := bytes.NewBuffer(make([]byte, 0, segment.Room(names, cols)))
		layout, err := segment.Write(data, names, cols)
		if err != nil {
			return nil, err
		}
		return d.newFile(id, segment.InMemory(data.Bytes(), layout, types)), nil
	}
	path := Path(d.root, id)
	out, err := d.fs.Create(path)
	if err != nil {
		return nil, err
	}
	layout, err := segment.Write(out, names, cols)
	if copied(); err == nil {
		err = out.Sync()
	}
	if err = errors.Join(err, out.Close()); err == nil {
		err = d.fs.SyncDir(filepath.Dir(path))
	}
	if err != nil {
		d.Discard(id)
		return nil, err
	}
	return d.newFile(id, segment.Open(d.fs, path, layout, types)), nil
}

// Discard removes files that nothing refers to: now, or else a little later.
func (d *Dir) Discard(ids ...int64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed || d.fs == nil {
		return
	}
	d.trash = append(d.trash, ids...)
	if d.sweep(); len(d.trash) > 0 {
		if d.retry != nil {
			d.retry.Stop()
		}
		d.retry = time.AfterFunc(sweepRetry, func() { d.Discard() })
	}
}

func (d *Dir) sweep() {
	if len(d.trash) == 0 {
		return
	}
	unlock, err := d.fs.TryLock(filepath.Join(d.root, ReadersLock))
	if errors.Is(err, vfs.ErrBusy) {
		return
	}
	if err == nil {
		d.trash = slices.DeleteFunc(d.trash, func(id int64) bool {
			failure := d.fs.Remove(Path(d.root, id))
			if failure == nil || errors.Is(failure, fs.ErrNotExist) {
				return true
			}
			err = failure
			return false
		})
		err = errors.Join(err, unlock())
	}
	if err != nil {
		d.log.Warn("cannot remove an unused segment", "error", err)
	}
}

// Close waits for writes, and then changes no more files: another process may
// own them. What is left unused goes at the next open.
func (d *Dir) Close() {
	d.writing.Lock()
	defer d.writing.Unlock()
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.retry != nil {
		d.retry.Stop()
	}
	d.sweep()
	d.closed, d.trash = true, nil
}
