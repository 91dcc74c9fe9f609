package table

import (
	"math"
	"slices"
	"strconv"
	"unsafe"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/table/assign"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// valuesReader reads the VALUES of an INSERT into vectors. A literal is never made an expression.
type valuesReader struct {
	*Inserter
	insert    *bind.Insert
	builders  []*column.Builder // by the inserter's columns
	defaulted []eval.Rows       // by the table's
	// value is the cell in hand, and from its type.
	value column.Value
	from  types.Type
}

// Values adds the rows of INSERT ... VALUES. They are all computed before any is written.
func (in *Inserter) Values(insert *bind.Insert) error {
	defer in.tell()
	given := insert.Rows
	// As in MySQL, only a statement of several rows turns NULL into a zero.
	in.refusesNull = in.refusesNull || given.Len == 1 && !in.Ignore
	v := &valuesReader{Inserter: in, insert: insert, builders: make([]*column.Builder, len(in.columns))}
	r := in.newRows(given.Len)
	for i, at := range in.columns {
		v.builders[i] = column.NewBuilder(in.def.Columns[at].Type.Type)
		r.vectors[at] = v.builders[i].Vector()
	}
	for row := range given.Len {
		for i := range in.columns {
			if err := v.cell(row, i); err != nil {
				return err
			}
		}
		if row+1 == sampleRows {
			v.reserve(given.Len)
		}
	}
	return in.finish(r, v.defaulted)
}

// sampleRows is how many rows are read before the size of the rest is guessed.
const sampleRows = 4

func (v *valuesReader) reserve(rows int) {
	for _, b := range v.builders {
		vector := b.Vector()
		vector.Data = slices.Grow(vector.Data, min(len(vector.Data)*(rows+rows/8)/sampleRows, batchBytes))
		if vector.Offsets != nil {
			vector.Offsets = slices.Grow(vector.Offsets, rows)
		}
	}
}

func (v *valuesReader) cell(row, i int) error {
	at, b := v.columns[i], v.builders[i]
	c := &v.def.Columns[at]
	kind, text, negative, isLiteral := v.insert.Rows.Literal(row, i)
	if isLiteral = isLiteral && c.Generated == ""; isLiteral {
		data := unsafe.Slice(unsafe.StringData(text), len(text))
		if kind == parse.String && v.converters[at].AppendString(b, data) ||
			(kind == parse.Integer || kind == parse.Decimal) && v.converters[at].AppendNumber(b, data, negative) {
			return nil
		}
	}
	if !isLiteral || !v.literal(kind, text, negative) {
		e := v.insert.Rows.Expr(row, i)
		isDefault := bind.IsDefault(e)
		// The dumps of MariaDB give values for generated columns, outside strict mode.
		if c.Generated != "" && !isDefault && v.Mode.Strict {
			return bind.GeneratedError(v.def.Name, c.Name)
		}
		if isDefault || c.Generated != "" {
			if v.defaulted == nil {
				v.defaulted = make([]eval.Rows, len(v.def.Columns))
			}
			v.defaulted[at] = append(v.defaulted[at], uint32(row))
			b.AppendNull()
			return nil
		}
		if at == v.uuidColumn && v.givenUUID.call == nil && makesUUID(e) {
			v.givenUUID = madeUUID{row, e.(*parse.Call)}
		}
		if err := v.evaluate(e, row, at); err != nil {
			return err
		}
		if err := v.env().Allows(b.Size() + len(v.value.Bytes)); err != nil {
			return err
		}
	}
	return v.put(b, at, int64(row), &v.value, &v.from)
}

// put appends a value to b, as column at holds it.
func (in *Inserter) put(b *column.Builder, at int, row int64, v *column.Value, from *types.Type) error {
	c := &in.def.Columns[at]
	if p := in.converters[at].Value(v, from); p != nil {
		if err := in.report(p, row, in.def.Name, c.Name); err != nil {
			return err
		}
	}
	if v.Null && c.NotNull && at != in.def.AutoIncrement {
		if err := in.null(at, row); err != nil {
			return err
		}
		*v = in.converters[at].Zero()
	}
	b.Append(*v)
	return nil
}

// literal takes a literal in hand, unless only the binder can read it.
func (v *valuesReader) literal(kind parse.LiteralKind, text string, negative bool) bool {
	data := unsafe.Slice(unsafe.StringData(text), len(text))
	switch kind {
	case parse.Null:
		v.value, v.from = column.Value{Null: true}, types.Null
	case parse.String:
		v.value, v.from = column.BinaryValue(data), types.LongText
	case parse.Hex, parse.Bits:
		v.value, v.from = column.BinaryValue(data), types.LongBlob
		v.from.Numeral = true
	case parse.Integer, parse.Decimal, parse.Bool:
		if !assign.SmallNumber(data, &v.value) {
			return v.largeInteger(kind, text, negative)
		}
		if v.from = types.Of(v.value.Type); negative {
			v.value.Int = -v.value.Int
		}
		v.from.Boolean = kind == parse.Bool
	case parse.Float:
		f, err := strconv.ParseFloat(text, 64)
		if negative {
			f = -f
		}
		v.value, v.from = column.FloatValue(f), types.Double
		return err == nil
	default:
		return false
	}
	return true
}

func (v *valuesReader) largeInteger(kind parse.LiteralKind, text string, negative bool) bool {
	n, err := strconv.ParseUint(text, 10, 64)
	if v.value, v.from = column.IntValue(int64(n)), types.Unsigned; negative {
		v.value.Int, v.from = -v.value.Int, types.BigInt
	}
	return kind == parse.Integer && err == nil && (!negative || n <= math.MaxInt64)
}

// evaluate takes the value of an expression for column at in hand.
func (v *valuesReader) evaluate(e parse.Expr, row, at int) error {
	var bound *plan.Expr
	var node plan.Node
	var err error
	if p, ok := e.(*parse.Placeholder); ok && p.Index < len(v.Binder.Arguments) {
		bound = v.Binder.Arguments[p.Index]
	} else if node, bound, err = v.insert.Value(e, at, func(at int) (*plan.Expr, error) { return v.soFar(row, at) }); err != nil {
		return err
	}
	switch v.from = bound.Type; {
	case node != nil:
		result := v.Binder.IDs.New("value", bound.Type)
		node = &plan.Project{Input: node, Items: []plan.Item{{Column: result, Expr: bound}}}
		return v.Run(node, []plan.Column{result}, func(b column.Batch) error {
			v.value = b[0].Value(0).Clone()
			return nil
		})
	case bound.Form == plan.ConstantForm:
		v.value = bound.Value
	default:
		v.value, err = eval.Compiler{Env: v.env()}.Constant(bound)
	}
	return err
}

// soFar returns what a column holds while its row is read: its value if that came earlier, or its default.
func (v *valuesReader) soFar(row, at int) (*plan.Expr, error) {
	c := &v.def.Columns[at]
	if i := slices.Index(v.columns, at); i >= 0 && v.builders[i].Len() > row {
		if v.defaulted == nil || !slices.Contains(v.defaulted[at], uint32(row)) {
			return plan.Constant(c.Type, v.builders[i].Vector().Value(row).Clone()), nil
		}
	}
	if c.Computed == nil || c.Generated != "" || !isPlain(c.Computed.tree) {
		return plan.Constant(c.Type, v.implicit(at)), nil
	}
	r := v.newRows(1)
	if err := v.compute(r, nil, at, c.Computed); err != nil {
		return nil, err
	}
	return plan.Constant(c.Type, r.vectors[at].Value(0).Clone()), nil
}
