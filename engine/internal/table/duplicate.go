package table

import (
	"errors"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage"
)

// insertEach adds rows of which one has a key that is taken, each in the light of those before.
func (in *Inserter) insertEach(r *rows, numbered []uint32) error {
	row := make([]column.Value, len(in.def.Columns))
	counter := in.def.AutoIncrement
	// As in MySQL, the number made for a row that is not inserted goes to the next row that needs one.
	var spare []column.Value
	passesOn := numbered != nil && !in.readsCounter()
	for i := range r.n {
		if err := in.env().Stopped(); err != nil {
			return err
		}
		readRow(row, r.vectors, i)
		made := isNumbered(r, i, numbered)
		if made && passesOn {
			spare = append(spare, row[counter])
			row[counter] = spare[0]
		} else if len(spare) > 0 && column.Compare(row[counter], spare[0]) >= 0 {
			spare = nil
		}
		inserted, err := in.insertRow(r, i, row)
		if err != nil {
			return err
		}
		if !inserted {
			continue
		}
		if made && passesOn {
			spare = spare[1:]
		}
		if in.Result.Affected++; counter >= 0 {
			in.noteID(single(row[counter]), 0, made)
		}
		if in.Written != nil {
			if err := in.Written(batchOfRow(row)); err != nil {
				return err
			}
		}
	}
	return nil
}

func batchOfRow(row []column.Value) column.Batch {
	b := make(column.Batch, len(row))
	for i, v := range row {
		b[i] = single(v)
	}
	return b
}

// insertRow adds row i of r, which has the given values, or does what the statement asks instead.
func (in *Inserter) insertRow(r *rows, i int, row []column.Value) (inserted bool, err error) {
	for {
		var duplicate *storage.DuplicateError
		if err := in.w.appendRow(row); !errors.As(err, &duplicate) {
			return true, err
		}
		if !in.Replace && in.onDuplicate == nil {
			return false, in.object(!in.Ignore, r.number(i), in.def.duplicateError(duplicate, in.env().Zone))
		}
		old, err := in.w.read(duplicate.Existing)
		if err != nil {
			return false, err
		}
		if in.onDuplicate != nil {
			return false, in.update(r, i, row, duplicate.Existing, old)
		}
		same := func(a, b column.Value) bool { return column.Compare(a, b) == 0 }
		if duplicate.Key == in.def.Keys[len(in.def.Keys)-1].Name && slices.EqualFunc(old, row, same) {
			return true, nil // MySQL counts this as one row, not as two
		}
		if err := in.w.delete(duplicate.Existing.Part, duplicate.Existing.Position); err != nil {
			return false, err
		}
		in.Result.Affected++
	}
}

func (w *Writer) read(at storage.Row) ([]column.Value, error) {
	row := make([]column.Value, len(w.def.Columns))
	for i := range row {
		v, err := at.Part.Column(i)
		if err != nil {
			return nil, err
		}
		row[i] = v.Value(int(at.Position))
		row[i].Type = w.def.Columns[i].Type.Type
	}
	return row, nil
}

// OnDuplicate makes a new row whose key is taken update the row that has it.
func (in *Inserter) OnDuplicate(u *bind.Upsert) error {
	in.onDuplicate = u
	return pin(u.Program.Node)
}

// pin settles the rows that a plan will read, before the statement writes any.
func pin(n plan.Node) error {
	if s, ok := n.(*plan.Scan); ok && s.Table != nil {
		_, _, err := s.Table.Parts()
		return err
	}
	for _, input := range plan.Inputs(n) {
		if err := pin(input); err != nil {
			return err
		}
	}
	return nil
}

// upsert is ON DUPLICATE KEY UPDATE, compiled.
type upsert struct {
	program *program
	changer *changer
	inputs  []*column.Builder
	input   column.Batch
}

// update changes the row at a place, which has the values old and a key of row i of r.
func (in *Inserter) update(r *rows, i int, row []column.Value, place storage.Row, old []column.Value) error {
	if in.upsert == nil {
		u := &upsert{program: in.compile(in.onDuplicate.Program), changer: in.newChanger(in.w, in.onDuplicate.Assignments)}
		for _, c := range in.onDuplicate.Program.Input.Fields {
			u.inputs = append(u.inputs, column.NewBuilder(c.Type.Type))
		}
		u.input, in.upsert = batchOf(u.inputs), u
	}
	u, width := in.upsert, len(row)
	for at, b := range u.inputs {
		switch b.Reset(); {
		case at < width:
			b.Append(old[at])
		case at < 2*width:
			b.Append(row[at-width])
		default:
			b.Append(r.vectors[at-width].Value(i))
		}
	}
	values, err := u.program.run(u.input, 1)
	if err != nil {
		return err
	}
	before := u.input[:width]
	next := &rows{vectors: slices.Clone(before), n: 1, first: r.number(i)}
	if err := u.changer.assign(next, values); err != nil {
		return err
	}
	changed, err := u.changer.settle(before, next, func(int) storage.Row { return place })
	switch {
	case err != nil:
		return err
	case changed > 0:
		if in.Result.Affected += 2; in.def.AutoIncrement >= 0 {
			in.noteID(next.vectors[in.def.AutoIncrement], 0, false)
		}
		before = next.vectors
	case in.Mode.foundRows:
		in.Result.Affected++
	}
	if in.Written != nil {
		return in.Written(before)
	}
	return nil
}
