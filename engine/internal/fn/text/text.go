// Package text holds the entries of the string functions, LIKE and REGEXP.
//
// Every text is held as UTF-8, whatever its character set. Positions count characters,
// or bytes if the strings of a call come to a binary. A result that would be longer
// than max_allowed_packet is NULL, with a warning.
package text

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// function describes an entry.
type function struct {
	// names are the name and the aliases, with commas between.
	names string
	// takes has a letter for each parameter:
	//
	//	s  a string that has a say in the call's collation
	//	t  a string that has none
	//	b  the bytes of a string, in its character set
	//	i  an integer
	//	u  the 64 bits of an integer
	//	a  any value, as it is
	//
	// Those after a ? may be left out. A + lets the one before it repeat.
	takes     string
	takesNull bool
	costly    bool
	depends   fn.Dependence
	result    func(c *call) types.Type
	// There is one of these. row appends one value to r.out.
	row    func(r *row) error
	kernel func(c *call) (func(env *fn.Env) fn.Kernel, error)
}

// call is a function with what is known of its arguments.
type call struct {
	env    *fn.Env
	name   string
	args   []fn.Arg
	params []types.Type
	// merged is the type in which the strings meet. binary is set if that is a binary.
	merged types.Type
	binary bool
	scalar *fn.Scalar
}

func define(f function) {
	names := strings.Split(f.names, ",")
	required, _, _ := strings.Cut(f.takes, "?")
	letters := strings.NewReplacer("?", "", "+", "").Replace(f.takes)
	entry := &fn.Func{Name: names[0], Aliases: names[1:], MinArgs: len(strings.TrimSuffix(required, "+")), MaxArgs: len(letters)}
	if strings.HasSuffix(f.takes, "+") {
		entry.MaxArgs = fn.Many
	}
	entry.Scalar = func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		c := &call{env: env, name: entry.Name, args: args}
		if err := c.chooseParams(letters); err != nil {
			return nil, err
		}
		c.scalar = &fn.Scalar{Type: f.result(c), Params: c.params, TakesNull: f.takesNull, Costly: f.costly, Depends: f.depends}
		if f.kernel == nil {
			c.scalar.New = func(env *fn.Env) fn.Kernel { return c.each(env, f.row) }
			return c.scalar, nil
		}
		var err error
		c.scalar.New, err = f.kernel(c)
		return c.scalar, err
	}
	fn.Register(entry)
}

func (c *call) chooseParams(letters string) (err error) {
	var say []types.Type
	c.params = make([]types.Type, len(c.args))
	for i, a := range c.args {
		switch letter := letters[min(i, len(letters)-1)]; letter {
		case 'i':
			c.params[i] = types.BigInt
		case 'u':
			c.params[i] = types.Unsigned
		case 'a':
			c.params[i] = a.Type
		default:
			if c.params[i] = a.Type.AsText(c.env.Collation); letter == 's' {
				say = append(say, c.params[i])
			}
		}
	}
	c.merged, err = types.MergeText(0, c.env.Collation, say...)
	c.binary = c.merged.Kind == column.Binary
	return err
}

// width returns the most characters of string argument i, as the call counts them.
func (c *call) width(i int) int64 {
	if c.binary {
		return c.params[i].Bytes()
	}
	return c.params[i].Width()
}

// count returns integer argument i, within the lengths that a type may have. It is
// the longest unless the argument is constant.
func (c *call) count(i int) int64 {
	if v, ok := c.args[i].As(c.env, types.BigInt); ok {
		return min(max(v.Int, 0), types.MaxLength)
	}
	return types.MaxLength
}

// sized returns the type in which the strings meet, with a length.
func (c *call) sized(length int64) types.Type {
	t := types.Text(length, c.merged.Collation)
	t.Coercibility = min(c.merged.Coercibility, types.Coercible)
	return t
}

// literal returns the type of a text that takes no collation from the arguments.
func (c *call) literal(length int64) types.Type {
	t := types.Text(length, c.env.Collation)
	t.Coercibility = types.Coercible
	return t
}

// product multiplies lengths without overflow.
func product(a, b int64) int64 { return int64(min(float64(a)*float64(b), types.MaxLength)) }

func likeFirst(c *call) types.Type { return c.sized(c.width(0)) }

func integer(digits int) func(*call) types.Type {
	return func(*call) types.Type { return types.Integer(digits) }
}

func condition(*call) types.Type { return types.Bool }

// isUTF8 reports whether the bytes that hold a value of t are those of its character set.
func isUTF8(t types.Type) bool {
	set := t.Collation.CharacterSet()
	return t.Kind != column.Text || set == sql.CharacterSet_utf8mb4 || set == sql.CharacterSet_utf8mb3
}
