package table

import (
	"errors"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage"
)

// Inserter adds rows to a table. Set its options before the first rows.
type Inserter struct {
	// Replace deletes the rows whose keys a new row has.
	Replace bool

	Result Inserted

	shaper
	w       *Writer
	columns []int
	// quiet fills a column that has no default without a word.
	quiet bool
	// onDuplicate is compiled to upsert at the first key that is taken.
	onDuplicate *bind.Upsert
	upsert      *upsert
	// uuidColumn is the key that UUID() makes, or -1. givenUUID is the first row of VALUES that calls it there.
	uuidColumn int
	givenUUID  madeUUID
}

// Inserted is what an Inserter has done.
type Inserted struct {
	// Records counts the rows given, and Affected is MySQL's count.
	Records, Affected int64
	// FirstID is the first AUTO_INCREMENT value that was made and stored, and LastID the
	// value of the last row. Either may be 0.
	FirstID, LastID uint64
	// FirstUUID is the first key that UUID() made, or empty.
	FirstUUID string
}

// Inserter returns an inserter of rows that have the given columns. What it is
// given for a generated column has no effect.
func (st *Statement) Inserter(w *Writer, columns []int) *Inserter {
	return &Inserter{shaper: st.newShaper(w.def), w: w, columns: columns, uuidColumn: w.def.uuidColumn()}
}

// Insert adds a batch, which has a vector of each type in from for the inserter's
// columns, and then those that OnDuplicate carries.
func (in *Inserter) Insert(b column.Batch, from []types.Type) error {
	if b.Len() == 0 {
		return nil
	}
	defer in.tell()
	r := in.newRows(b.Len())
	var first error
	for i, at := range in.columns {
		first = earlier(first, in.give(r, at, b[i], from[i]))
	}
	if first != nil {
		return first
	}
	r.vectors = append(r.vectors, b[len(in.columns):]...)
	return in.finish(r, nil)
}

func (in *Inserter) newRows(n int) *rows {
	return &rows{vectors: make(column.Batch, len(in.def.Columns)), n: n, first: in.Result.Records}
}

func (in *Inserter) give(r *rows, at int, v *column.Vector, from types.Type) (err error) {
	switch {
	case in.def.Columns[at].Generated != "":
	case at == in.def.AutoIncrement:
		r.vectors[at], err = in.convert(r, nil, at, v, from)
	default:
		r.vectors[at], err = in.store(r, nil, at, v, from)
	}
	return err
}

// finish completes rows whose given columns are stored, and writes them. defaulted, unless
// it is nil, lists for each given column the rows that asked for its default.
func (in *Inserter) finish(r *rows, defaulted []eval.Rows) error {
	uuid := in.firstUUID(r, defaulted)
	numbered, err := in.complete(r, defaulted)
	if err != nil {
		return err
	}
	if err := in.noteUUID(r, uuid); err != nil {
		return err
	}
	in.Result.Records += int64(r.n)
	if err := in.check(r); err != nil || r.n == 0 {
		return err
	}
	b := r.vectors[:len(in.def.Columns)]
	err = in.w.append(b)
	if duplicate := (*storage.DuplicateError)(nil); errors.As(err, &duplicate) {
		return in.insertEach(r, numbered)
	} else if err != nil {
		return err
	}
	in.Result.Affected += int64(r.n)
	if at := in.def.AutoIncrement; at >= 0 {
		for i := 0; i < r.n && in.Result.FirstID == 0 && numbered != nil; i++ {
			in.noteID(b[at], i, isNumbered(r, i, numbered))
		}
		in.noteID(b[at], r.n-1, false)
	}
	if in.Written != nil {
		return in.Written(b)
	}
	return nil
}

// complete fills in what was not given. Plain defaults come first, since an expression
// may read any column that has one.
func (in *Inserter) complete(r *rows, defaulted []eval.Rows) (numbered []uint32, err error) {
	type pending struct {
		at   int
		some eval.Rows
	}
	var later []pending
	for at := range in.def.Columns {
		c := &in.def.Columns[at]
		var some eval.Rows
		if r.vectors[at] != nil && c.Generated == "" {
			if defaulted == nil || defaulted[at] == nil {
				continue
			}
			some = defaulted[at]
		}
		switch {
		case c.Computed == nil:
			err = in.fill(r, some, at)
		case c.Generated == "" && isPlain(c.Computed.tree):
			err = in.compute(r, some, at, c.Computed)
		default:
			if later = append(later, pending{at, some}); some == nil {
				r.vectors[at] = nulls(c.Type.Type, r.n)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	if in.def.AutoIncrement >= 0 {
		if numbered, err = in.number(r); err != nil {
			return nil, err
		}
	}
	for _, p := range later {
		if err := in.compute(r, p.some, p.at, in.def.Columns[p.at].Computed); err != nil {
			return nil, err
		}
	}
	return numbered, nil
}

// isPlain reports whether a default is made of literals only.
func isPlain(e parse.Expr) bool {
	switch e := e.(type) {
	case *parse.Literal:
		return true
	case *parse.Call:
		return !slices.ContainsFunc(e.Args, func(arg parse.Expr) bool { return !isPlain(arg) })
	}
	return false
}

// fill sets some rows of a column that has no default. For a column that is left out, it objects once.
func (in *Inserter) fill(r *rows, some eval.Rows, at int) error {
	v := single(in.implicit(at))
	if some != nil {
		for _, i := range some {
			if err := in.lacksDefault(at, r.number(int(i))); err != nil {
				return err
			}
		}
		r.vectors[at] = overlay(r.vectors[at], some, repeat(v, len(some)))
		return nil
	}
	r.vectors[at] = repeat(v, r.n)
	if r.first > 0 || in.quiet {
		return nil
	}
	return in.lacksDefault(at, 0)
}
