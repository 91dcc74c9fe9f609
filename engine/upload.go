package engine

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage/files"
)

// uploadPrefix begins the file name of a LOAD DATA LOCAL whose bytes are Arrow
// IPC. Such a statement is Import over the wire: "sketchsql import --server".
const uploadPrefix = "sketchsql:arrow"

func isUpload(n *parse.Load) bool { return n.Local && strings.HasPrefix(n.File, uploadPrefix) }

// upload asks the client for its rows, and imports them.
func (st *statement) upload(n *parse.Load) error {
	database, table := cmp.Or(n.Table.Database, st.ctx.GetCurrentDatabase()), n.Table.Name
	// Nothing from a client is decoded before it is known to be allowed to write.
	if err := catalog.Allowed(st.ctx, database, table, sql.PrivilegeType_Insert); err != nil {
		return err
	}
	body, err := st.openInfile(n)
	if err != nil {
		return err
	}
	defer body.Close()
	if strings.HasPrefix(n.File, partialsPrefix) {
		events, err := st.session.uploadPartials(st.ctx, table, body)
		st.result.RowsAffected = uint64(events)
		return err
	}
	r, err := files.Open(st.ctx, []string{"-"}, files.Options{Format: "arrow", Stdin: body})
	if err != nil {
		return err
	}
	defer r.Close()
	rows, err := importRows(st.ctx, database, table, &uploaded{Reader: r})
	st.result.RowsAffected = uint64(rows)
	return err
}

// uploaded counts rows from 1, in words that the client replaces with a file and a line.
type uploaded struct {
	*files.Reader
	before, last int
}

func (u *uploaded) Next() (column.Batch, error) {
	batch, err := u.Reader.Next()
	if err == nil {
		u.before, u.last = u.before+u.last, batch.Len()
	}
	return batch, err
}

func (u *uploaded) Locate(row int) string { return fmt.Sprintf("uploaded row %d", u.before+row+1) }
