package engine

import (
	"bufio"
	"io"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/view"
	"github.com/sketchsql/sketchsql/internal/partialfile"
	"github.com/sketchsql/sketchsql/storage"
)

// partialsPrefix begins the file name of an upload that is ImportPartials over the
// wire: a partialfile.Header on one line, then its Arrow stream.
const partialsPrefix = uploadPrefix + "-partials"

const maxPartialsHeader = 4 << 20

// uploadPartials returns the events behind the rows of body, which are none if the
// view has taken their id before.
func (s *Session) uploadPartials(ctx *sql.Context, table string, body io.Reader) (int64, error) {
	buffered := bufio.NewReaderSize(body, maxPartialsHeader)
	line, err := buffered.ReadSlice('\n')
	if err != nil {
		return 0, codeUnsupported.errorf("the upload does not start with a description of its states: %v", err)
	}
	header, err := partialfile.ParseHeader(line)
	if err != nil {
		return 0, err
	}
	r, err := header.OpenStream(ctx, buffered)
	if err != nil {
		return 0, err
	}
	defer r.Close()
	load := view.Load{ID: header.ID, Source: partialSource(header.Select), Next: r.Next}
	for _, c := range r.Columns() {
		load.Columns = append(load.Columns, storage.Column{Name: c.Name, Type: c.Type})
	}
	events, _, err := s.engine.views.Load(ctx, table, load)
	return events, err
}
