package session

import (
	"unicode"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	fn.Register(&fn.Func{Name: "validate_password_strength", MinArgs: 1, MaxArgs: 1, Scalar: func(env *fn.Env, _ []fn.Arg) (*fn.Scalar, error) {
		var p policy
		err := env.Session(p.read)
		t := types.Integer(3)
		return &fn.Scalar{Type: t, Params: []types.Type{types.LongText}, Depends: fn.OnStatement, New: func(env *fn.Env) fn.Kernel {
			return fn.Each(env, t, func(args []*column.Vector, i int, out *column.Builder) error {
				out.AppendInt(p.strength([]rune(string(args[0].BytesAt(i)))))
				return nil
			})
		}}, err
	}})
}

// policy is the fewest characters of each kind that the validate_password variables ask for.
type policy struct{ length, digits, eachCase, special int64 }

func (p *policy) read(ctx *sql.Context) error {
	for name, least := range map[string]*int64{"length": &p.length, "number_count": &p.digits, "mixed_case_count": &p.eachCase, "special_char_count": &p.special} {
		_, v, err := system(ctx, "global", "validate_password."+name)
		if err != nil {
			return err
		}
		*least = v.Int
	}
	return nil
}

// strength has MySQL's steps, but for the one that needs a dictionary.
func (p *policy) strength(password []rune) int64 {
	const shortest = 4
	var digits, upper, lower, special int64
	for _, c := range password {
		switch {
		case unicode.IsNumber(c):
			digits++
		case unicode.IsUpper(c):
			upper++
		case unicode.IsLower(c):
			lower++
		default:
			special++
		}
	}
	switch {
	case len(password) < shortest:
		return 0
	case int64(len(password)) < p.length:
		return 25
	case digits < p.digits || min(upper, lower) < p.eachCase || special < p.special:
		return 50
	}
	return 100
}
