package table

import (
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// makesUUID reports whether e is UUID(), or UUID_TO_BIN of that.
func makesUUID(e parse.Expr) bool {
	c, ok := e.(*parse.Call)
	return ok && (c.Name == "uuid" || c.Name == "uuid_to_bin" && len(c.Args) > 0 && makesUUID(c.Args[0]))
}

// uuidColumn returns the first column of the first key whose default makes a UUID, or -1.
func (d *Definition) uuidColumn() int {
	if len(d.Keys) == 0 {
		return -1
	}
	for _, at := range d.Keys[0].Columns {
		if c := &d.Columns[at]; c.Computed != nil && makesUUID(c.Computed.tree) {
			return at
		}
	}
	return -1
}

// madeUUID is a row whose key was made by a call.
type madeUUID struct {
	row  int
	call *parse.Call
}

// firstUUID returns the first row of r, which is not yet complete, whose key is a new UUID.
// Its call is nil if there is none, or if an earlier batch had one.
func (in *Inserter) firstUUID(r *rows, defaulted []eval.Rows) madeUUID {
	at := in.uuidColumn
	if at < 0 || in.Result.FirstUUID != "" {
		return madeUUID{}
	}
	byDefault := madeUUID{call: in.def.Columns[at].Computed.tree.(*parse.Call)}
	if r.vectors[at] == nil {
		return byDefault
	}
	if defaulted != nil && defaulted[at] != nil {
		if byDefault.row = int(defaulted[at][0]); in.givenUUID.call == nil || byDefault.row < in.givenUUID.row {
			return byDefault
		}
	}
	return in.givenUUID
}

// noteUUID keeps a row's key for LAST_INSERT_UUID, as a text.
func (in *Inserter) noteUUID(r *rows, made madeUUID) error {
	if made.call == nil {
		return nil
	}
	key := r.vectors[in.uuidColumn].Value(made.row)
	if made.call.Name == "uuid" || len(key.Bytes) != 16 {
		in.Result.FirstUUID = string(key.Bytes)
		return nil
	}
	args := []*plan.Expr{plan.Constant(types.Binary(16), column.BinaryValue(key.Bytes))}
	for _, swap := range made.call.Args[1:] {
		e, err := in.Binder.Expr(swap, "", nil, nil)
		if err != nil {
			return nil //nolint:nilerr // the order of the bytes depends on the row, so the text is not known
		}
		args = append(args, e)
	}
	text, err := plan.Call(in.env(), "bin_to_uuid", args...)
	if err == nil {
		in.Result.FirstUUID = string(text.Value.Bytes)
	}
	return err
}
