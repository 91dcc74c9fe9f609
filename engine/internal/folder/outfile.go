package folder

import (
	"bufio"
	"errors"
	"io/fs"
	"os"

	"github.com/dolthub/go-mysql-server/sql"
	vitess "github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/mysql"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Write runs INTO OUTFILE or DUMPFILE on the rows that produce gives, and counts them.
// The file must be new, and is removed again if the statement fails.
func (f *Folder) Write(ctx *sql.Context, into *parse.Into, fields []mysql.Field, produce func(emit func(column.Batch) error) error) (rows int, err error) {
	s := speller{FileFormat: into.Format, raw: into.Dump}
	if s.Charset != "" {
		set, err := sql.ParseCharacterSet(s.Charset)
		if err != nil || set.Encoder() == nil {
			return 0, vitess.NewSQLError(vitess.ERUnknownCharacterSet, vitess.SSClientError, "Unknown character set: '%s'", s.Charset)
		}
		s.encode = mysql.Encoder(set)
	}
	file, err := f.open(ctx, into.File, os.O_WRONLY|os.O_CREATE|os.O_EXCL)
	if errors.Is(err, fs.ErrExist) {
		return 0, vitess.NewSQLError(vitess.ERFileExists, vitess.SSUnknownSQLState, "File '%s' already exists", into.File)
	} else if err != nil {
		return 0, err
	}
	defer func() {
		if closeErr := file.Close(); err == nil {
			err = closeErr
		}
		if err != nil {
			_ = os.Remove(file.Name()) // the statement's own error matters more
		}
	}()
	w := bufio.NewWriterSize(file, 64<<10)
	err = produce(func(batch column.Batch) error {
		if rows += batch.Len(); into.Dump && rows > 1 {
			return sql.ErrMoreThanOneRow.New()
		}
		for i := range batch.Len() {
			if _, err := w.Write(s.appendLine(w.AvailableBuffer(), fields, batch, i)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return rows, w.Flush()
}

// speller prints rows in a file's format.
type speller struct {
	parse.FileFormat
	raw     bool // a NULL is a zero byte
	encode  func([]byte) []byte
	scratch []byte
}

func (s *speller) appendLine(line []byte, fields []mysql.Field, batch column.Batch, row int) []byte {
	line = append(line, s.LineStart...)
	for i, v := range batch {
		if i > 0 {
			line = append(line, s.FieldEnd...)
		}
		switch {
		case !v.IsNull(row):
			line = s.appendField(line, fields[i].Type, v, row)
		case s.raw:
			line = append(line, 0)
		case s.Escape != "":
			line = append(append(line, s.Escape...), 'N')
		default:
			line = append(line, "NULL"...)
		}
	}
	return append(line, s.LineEnd...)
}

func (s *speller) appendField(line []byte, t types.Type, v *column.Vector, row int) []byte {
	s.scratch = t.AppendText(s.scratch[:0], v, row)
	value, quote := s.scratch, s.Enclosure
	switch t.Kind {
	case column.Int, column.Uint, column.Float, column.Decimal:
		if s.OptionallyEnclosed {
			quote = ""
		}
	case column.Text, column.JSON:
		if s.encode != nil {
			value = s.encode(value)
		}
	}
	begins := func(s string, c byte) bool { return s != "" && s[0] == c }
	line = append(line, quote...)
	for _, c := range value {
		switch {
		case s.Escape == "":
		case c == 0:
			line, c = append(line, s.Escape...), '0'
		case begins(s.Escape, c), begins(quote, c), begins(s.LineEnd, c), quote == "" && begins(s.FieldEnd, c):
			line = append(line, s.Escape...)
		}
		line = append(line, c)
	}
	return append(line, quote...)
}
