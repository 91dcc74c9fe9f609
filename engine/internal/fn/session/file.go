package session

import (
	"errors"
	"fmt"
	"io"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() { effect("load_file", types.LongBlob, []types.Type{types.LongText}, loadFile) }

// loadFile gives NULL, as MySQL does, for a file that cannot be read. A warning says why.
func loadFile(env *fn.Env, args []column.Value) (column.Value, error) {
	if args[0].Null {
		return null, nil
	}
	refuse := func(why error) (column.Value, error) {
		env.Warn(mysql.EROptionPreventsStatement, "LOAD_FILE: %v", why)
		return null, nil
	}
	if env.OpenFile == nil {
		return refuse(errors.New("this expression has no access to the server's files"))
	}
	path := string(args[0].Bytes)
	var file io.ReadCloser
	var limit int64
	if err := env.Session(func(ctx *sql.Context) (err error) {
		limit = variable.Int(ctx, "max_allowed_packet")
		file, err = env.OpenFile(ctx, path)
		return err
	}); err != nil {
		return refuse(err)
	}
	defer file.Close()
	const step = 1 << 20
	var data []byte
	for {
		part, err := io.ReadAll(io.LimitReader(file, step))
		if err != nil {
			return refuse(err)
		}
		if data = append(data, part...); int64(len(data)) > limit {
			return refuse(fmt.Errorf("%s is larger than max_allowed_packet", path))
		}
		if err := env.Allows(len(data)); err != nil || len(part) < step {
			return column.BinaryValue(data), err
		}
	}
}
