// Package engine runs SQL on a data directory: in this process through a
// Session, and for MySQL clients through Serve.
package engine

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/compat"
	"github.com/sketchsql/sketchsql/engine/internal/folder"
	"github.com/sketchsql/sketchsql/engine/internal/opt/stats"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/engine/internal/view"
	"github.com/sketchsql/sketchsql/internal/vfs"
	"github.com/sketchsql/sketchsql/storage"
)

// defaultDatabase is made with a data directory, and is current in a new session.
const defaultDatabase = "main"

// initializedKey marks a store that has been given its first database.
const initializedKey = "initialized"

// Config says what to open. The zero value is an empty database in memory.
type Config struct {
	// Dir is the data directory, which is made if need be. Empty means memory.
	Dir string
	// RootPassword is the password of root. Without one, root may connect only
	// from this machine, and Serve takes only a loopback listener.
	RootPassword string
	// FileDir is the one folder whose files SQL may read and write. Empty means none.
	FileDir string
	// Logger receives the engine's log. Nil means slog.Default.
	Logger *slog.Logger
	// SlowQuery is the duration from which a statement is logged. Zero logs none.
	SlowQuery time.Duration
	// Globals sets system variables as SET GLOBAL would, for this engine only.
	Globals map[string]string

	disk vfs.FS // for tests that fail its operations
}

// Engine is an open database. It is safe for concurrent use.
type Engine struct {
	config     Config
	log        *slog.Logger
	store      *storage.Store
	provider   *catalog.Provider
	files      *folder.Folder
	compat     *compat.Server
	views      *view.Manager
	globals    *variable.Globals
	statistics *stats.Cache
	metrics    *metrics

	mu       sync.Mutex
	sessions map[uint32]*Session
	lastID   uint32
	closed   bool
	closing  chan struct{}
}

// Open opens a data directory, which one process at a time may do.
func Open(config Config) (*Engine, error) {
	e := &Engine{config: config, log: config.Logger, sessions: make(map[uint32]*Session), closing: make(chan struct{})}
	if e.log == nil {
		e.log = slog.Default()
	}
	var err error
	if e.files, err = folder.Open(config.FileDir, config.Dir); err != nil {
		return nil, err
	}
	if config.Dir == "" {
		e.store = storage.OpenMemory()
	} else if e.store, err = storage.Open(config.Dir, storage.Options{Logger: e.log, Disk: config.disk}); err != nil {
		return nil, errors.Join(err, e.files.Close())
	}
	if err := e.start(); err != nil {
		return nil, errors.Join(err, e.store.Close(), e.files.Close())
	}
	return e, nil
}

func (e *Engine) start() error {
	if err := initialize(e.store); err != nil {
		return err
	}
	e.metrics, e.globals, e.statistics = newMetrics(), variable.NewGlobals(), stats.NewCache()
	if err := e.setGlobals(); err != nil {
		return err
	}
	e.provider, e.views = catalog.NewProvider(e.store), view.NewManager(e.store, e.log)
	e.provider.Extension, e.provider.Memory = e.views, e.globals.Memory
	e.compat = compat.NewServer(e.provider)
	if err := e.compat.LoadAccounts(e.provider, e.config.RootPassword); err != nil {
		return errors.Join(err, e.compat.Close())
	}
	return nil
}

// initialize gives a new store its first database.
func initialize(store *storage.Store) error {
	tx := store.Begin()
	defer tx.Rollback()
	if _, done := tx.Get(initializedKey); done {
		return nil
	}
	tx.Put(initializedKey, []byte{1})
	if _, exists := tx.Database(defaultDatabase); !exists {
		if err := tx.CreateDatabase(storage.Database{Name: defaultDatabase}); err != nil {
			return err
		}
	}
	return tx.Commit()
}

// Close stops every statement and server, rolls back every open transaction, and
// releases the data directory.
func (e *Engine) Close() error {
	e.mu.Lock()
	wasClosed := e.closed
	e.closed = true
	e.mu.Unlock()
	if wasClosed {
		return nil
	}
	close(e.closing)
	sessions := e.allSessions()
	for _, s := range sessions {
		s.interrupt(errShutdown)
	}
	var errs []error
	for _, s := range sessions {
		errs = append(errs, s.Close())
	}
	return errors.Join(append(errs, e.compat.Close(), e.store.Close(), e.files.Close())...)
}

func (e *Engine) allSessions() []*Session {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.Collect(maps.Values(e.sessions))
}

// Check verifies every checksum of the data directory. Its error names each damaged file.
func (e *Engine) Check(ctx context.Context) error {
	if e.config.Dir == "" {
		return nil
	}
	report, err := storage.Check(ctx, e.config.Dir)
	return errors.Join(append(report.Problems, err)...)
}

// Backup copies one committed state of the data directory to dir, which must be
// new. Writes may go on meanwhile.
func (e *Engine) Backup(ctx context.Context, dir string) error {
	if e.config.Dir == "" {
		return fmt.Errorf("a database in memory cannot be backed up: %w", errors.ErrUnsupported)
	}
	return storage.Backup(ctx, e.config.Dir, dir)
}
