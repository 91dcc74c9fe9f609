// Package assign converts values for the columns that store them, by MySQL's rules.
//
// Unlike a cast, a conversion always gives a value that its column can hold, together with
// the Problem of what was lost. Whether that fails the statement is for the caller to say.
package assign

import (
	"bytes"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Mode is what sql_mode says of values.
type Mode struct {
	NoZeroDate bool
	// CutsFractions drops the digits of a second that a column lacks, instead of rounding.
	CutsFractions bool
}

// Converter converts values for a column of one type. It is for one goroutine.
type Converter struct {
	to   types.Type
	env  *fn.Env
	mode Mode

	labels *labels
	cast   *types.Conversion
	// refused is set when cast has complained.
	refused bool
	buf     []byte
}

// To returns a converter to t.
func To(t types.Type, env *fn.Env, mode Mode) Converter {
	return Converter{to: t, env: env, mode: mode}
}

// Value converts v, which has the type from, in place. Its bytes are then those that
// it had, or are valid until the next call. NULL stays NULL.
func (c *Converter) Value(v *column.Value, from *types.Type) (p *Problem) {
	if v.Null || from.Kind == column.Null {
		*v = column.NullValue(c.to.Type)
		return nil
	}
	v.Type = from.Type
	switch c.to.Kind {
	case column.Int, column.Uint:
		p = c.toInteger(v, from)
	case column.Float:
		p = c.toFloat(v, from)
	case column.Decimal:
		p = c.toDecimal(v, from)
	case column.Text:
		p = c.toText(v, from)
	case column.Binary:
		p = c.toBinary(v, from)
	case column.JSON:
		p = c.toJSON(v, from)
	case column.Time:
		p = c.toTime(v, from)
	default:
		p = c.toDateTime(v, from)
	}
	v.Type = c.to.Type
	return p
}

// Vector converts every row of v, and tells report of each problem. It returns v, or a
// vector that shares its memory, if the column can hold that as it is.
func (c *Converter) Vector(v *column.Vector, from types.Type, report func(row int, p *Problem) error) (*column.Vector, error) {
	if c.holds(v, &from) {
		return Relabel(v, c.to.Type), nil
	}
	out := column.NewBuilder(c.to.Type)
	for i := range v.Len {
		if v.IsNull(i) || from.Kind == column.Null {
			out.AppendNull()
			continue
		}
		value := v.Value(i)
		if from.Form() == column.WideForm && value.Wide == nil {
			value.Wide = types.Big(value)
		}
		if p := c.Value(&value, &from); p != nil {
			if err := report(i, p); err != nil {
				return nil, err
			}
		}
		if out.Append(value); i%1024 == 1023 {
			if err := c.env.Allows(out.Size()); err != nil {
				return nil, err
			}
		}
	}
	return out.Vector(), nil
}

// Relabel returns v as a vector of another type that is held alike.
func Relabel(v *column.Vector, t column.Type) *column.Vector {
	if v.Type == t {
		return v
	}
	out := *v
	if out.Type = t; v.Dict != nil {
		out.Dict = Relabel(v.Dict, t)
	}
	return &out
}

// Zero returns what a column that is NOT NULL holds for want of a value.
func (c *Converter) Zero() column.Value {
	v := column.Zero(c.to.Type)
	switch {
	case c.to.Kind == column.Date:
		v.Int = types.ZeroDate
	case c.to.HasDate():
		v.Int = types.ZeroDateTime
	case c.to.Kind == column.JSON:
		v.Bytes = []byte("null")
	case c.to.Wire == sqltypes.Binary, c.to.Wire == sqltypes.Vector:
		v.Bytes = bytes.Repeat([]byte{0}, int(c.to.Length))
	}
	return v
}

// as converts v as an expression would, and reports whether that found nothing wrong.
func (c *Converter) as(v *column.Value, from *types.Type, to types.Type) bool {
	if c.cast == nil || c.cast.From != *from {
		c.cast = &types.Conversion{From: *from, Zone: c.env.Zone, Now: c.env.Now, Complain: func(int, string, ...any) error {
			c.refused = true
			return nil
		}}
	}
	c.cast.To, c.refused = to, false
	out, err := c.cast.Apply(*v)
	*v = out
	return err == nil && !c.refused
}

// spell returns v as MySQL prints it.
func (c *Converter) spell(v column.Value, from *types.Type) []byte {
	if from.Form() != column.BytesForm {
		c.as(&v, from, types.LongBlob)
	}
	return v.Bytes
}
