// Package folder keeps LOAD_FILE, LOAD DATA and SELECT ... INTO OUTFILE inside one
// folder, or away from files altogether. Neither a symbolic link nor a
// neighbouring name leads out of it.
package folder

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
)

// Folder is the files that SQL may reach.
type Folder struct {
	root  *os.Root // nil for none
	names []string // its absolute path, as given and with links resolved
}

// Open opens dir, or no folder if that is empty. It must not overlap dataDir,
// whose files hold every table and account.
func Open(dir, dataDir string) (*Folder, error) {
	if dir == "" {
		return &Folder{}, nil
	}
	given, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	resolved := resolve(given)
	if dataDir != "" {
		data, err := filepath.Abs(dataDir)
		if err != nil {
			return nil, err
		}
		_, holds := inside(resolved, resolve(data))
		if _, held := inside(resolve(data), resolved); holds || held {
			return nil, fmt.Errorf("the file folder %s and the data directory %s must be apart", dir, dataDir)
		}
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, fmt.Errorf("opening the file folder: %w", err)
	}
	return &Folder{root: root, names: []string{given, resolved}}, nil
}

// resolve follows the links in as much of an absolute path as exists.
func resolve(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(resolve(parent), filepath.Base(path))
	}
	return path
}

func inside(dir, path string) (relative string, ok bool) {
	relative, err := filepath.Rel(dir, path)
	return relative, err == nil && filepath.IsLocal(relative)
}

// Close releases the folder.
func (f *Folder) Close() error {
	if f.root == nil {
		return nil
	}
	return f.root.Close()
}

func refusal(format string, args ...any) error {
	return mysql.NewSQLError(mysql.EROptionPreventsStatement, mysql.SSUnknownSQLState, format, args...)
}

// open opens a regular file by its absolute path or its path in the folder.
func (f *Folder) open(ctx *sql.Context, path string, flag int) (*os.File, error) {
	if f.root == nil {
		return nil, refusal("SQL has no access to the server's files (secure_file_priv): no file folder was opened to it")
	}
	if err := catalog.Allowed(ctx, "", "", sql.PrivilegeType_File); err != nil {
		return nil, err
	}
	name := path
	for _, dir := range f.names {
		if relative, ok := inside(dir, path); ok {
			name = relative
		}
	}
	if !filepath.IsLocal(name) {
		return nil, refusal("%s is outside the file folder (secure_file_priv)", path)
	}
	// Opening a pipe would wait for ever.
	if info, err := f.root.Stat(name); err == nil && !info.Mode().IsRegular() {
		return nil, refusal("%s is not a regular file", path)
	}
	return f.root.OpenFile(name, flag, 0o640)
}

// Read opens a file for a user who has the FILE privilege.
func (f *Folder) Read(ctx *sql.Context, path string) (io.ReadCloser, error) {
	file, err := f.open(ctx, path, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	return file, nil
}
