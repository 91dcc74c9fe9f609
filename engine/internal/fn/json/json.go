// Package json holds the entries of MySQL's JSON functions, and JSON_TABLE.
//
// A document is a JSON, or a text, which is validated each time that it is read. Every
// result is in jsondoc's normal form.
package json

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// function describes an entry.
type function struct {
	// names are the name and the aliases, with commas between.
	names string
	// takes has a letter for each parameter that must be given, optional for those that
	// may follow, and repeats for a group that may then come any number of times:
	//
	//	d  a document
	//	t  a text, such as a path
	//	v  any value, which becomes JSON; a text becomes a string
	//	s  a text or a JSON, and nothing else
	takes, optional, repeats string
	takesNull                bool
	result                   types.Type
	// row appends one value to r.out.
	row    func(r *row) error
	kernel shortcut
}

// shortcut returns a kernel that does quicker what row does, or nil if the call is not one that it knows.
type shortcut func(env *fn.Env, name string, args []fn.Arg, result types.Type) fn.Kernel

// textType returns the type of the texts that come out of JSON.
func textType(length int64) types.Type {
	t := types.Text(length, sql.Collation_utf8mb4_bin)
	t.Coercibility = types.Coercible
	return t
}

var errBinary error = mysql.NewSQLError(3144, "22032", "Cannot create a JSON value from a string with CHARACTER SET 'binary'.")

func wrongType(argument int, function string) error {
	return mysql.NewSQLError(3064, mysql.SSUnknownSQLState, "Incorrect type for argument %d in function %s.", argument, function)
}

func define(f function) {
	names, fixed := strings.Split(f.names, ","), f.takes+f.optional
	entry := &fn.Func{Name: names[0], Aliases: names[1:], MinArgs: len(f.takes), MaxArgs: len(fixed)}
	if f.repeats != "" {
		entry.MaxArgs = fn.Many
	}
	entry.Scalar = func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		letters := fixed
		if more := len(args) - len(fixed); more > 0 {
			if more%len(f.repeats) != 0 {
				return nil, mysql.NewSQLError(1582, "42000", "Incorrect parameter count in the call to native function '%s'", entry.Name)
			}
			letters += strings.Repeat(f.repeats, more/len(f.repeats))
		}
		s := &fn.Scalar{Type: f.result, TakesNull: f.takesNull, Params: make([]types.Type, len(args))}
		for i, a := range args {
			switch kind := a.Type.Kind; letters[i] {
			case 't':
				s.Params[i] = a.Type.AsText(env.Collation)
			case 'v':
				s.Params[i] = types.JSON
				s.Params[i].Quotes = kind != column.JSON
			case 's':
				if !a.Type.IsString() && kind != column.JSON && kind != column.Null {
					return nil, wrongType(i+1, entry.Name)
				}
			}
		}
		s.New = func(env *fn.Env) fn.Kernel {
			if f.kernel != nil {
				if k := f.kernel(env, entry.Name, args, s.Type); k != nil {
					return k
				}
			}
			return newRow(env, entry.Name, args).each(s, f.row)
		}
		return s, nil
	}
	fn.Register(entry)
}
