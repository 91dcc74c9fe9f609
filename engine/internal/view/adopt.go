package view

import (
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
	"github.com/sketchsql/sketchsql/storage"
	"github.com/sketchsql/sketchsql/udf"
)

// kept is the partial rows that a view has. The release that began them may have
// typed an expression otherwise, or told apart two that are one here. They have
// the last word, as those of a stream cannot be made again.
type kept struct {
	columns []storage.Column
	parts   []scan.Part
}

// maxArrangements limits the search for the repeats that have columns of their own.
const maxArrangements = 10_000

// adopt returns the layout that meets n, and that the rows have.
func (k *kept) adopt(env *fn.Env, n needs) (layout, error) {
	usual := n.arrange(nil)
	mismatch := fmt.Errorf("its stored columns %v are not those of its definition, %v", k.columns, usual.stored())
	l, ok, err := k.arrangement(n, len(k.columns)-len(usual.stored()))
	if err != nil {
		return l, err
	} else if !ok {
		return l, mismatch
	}
	for i := range l.partials {
		if l.partials[i], err = k.retyped(env, l.partials[i], len(l.witnesses)+i); err != nil {
			return l, err
		}
	}
	if !slices.Equal(l.stored(), k.columns) {
		return l, mismatch
	}
	return l, nil
}

// arrangement finds the layout that has the stored names with so many repeats apart.
func (k *kept) arrangement(n needs, surplus int) (l layout, ok bool, err error) {
	var repeats []int
	for i, p := range n.partials {
		if slices.ContainsFunc(n.partials[:i], p.same) {
			repeats = append(repeats, i)
		}
	}
	var named []layout
	tried := 0
	var try func(apart, rest []int)
	try = func(apart, rest []int) {
		if len(apart) >= surplus {
			tried++
			if l := n.arrange(apart); slices.EqualFunc(l.stored(), k.columns, func(a, b storage.Column) bool { return a.Name == b.Name }) {
				named = append(named, l)
			}
			return
		}
		for i := 0; i+surplus-len(apart) <= len(rest) && tried < maxArrangements; i++ {
			try(append(slices.Clip(apart), rest[i]), rest[i+1:])
		}
	}
	try(nil, repeats)
	for i, l := range named {
		if i == len(named)-1 {
			return l, true, nil
		}
		if ok, err := k.repeatsAgree(l); ok || err != nil {
			return l, ok, err
		}
	}
	return layout{}, false, nil
}

// repeatsAgree reports whether the columns that l takes for the same have the same values.
func (k *kept) repeatsAgree(l layout) (agree bool, err error) {
	agree = true
	for i, p := range l.partials {
		if first := slices.IndexFunc(l.partials, p.same); first < i && agree && err == nil {
			err = eachRow(k.parts, []int{len(l.witnesses) + first, len(l.witnesses) + i}, func(row int, v []*column.Vector) error {
				agree = agree && v[0].Type == v[1].Type && column.Compare(v[0].Value(row), v[1].Value(row)) == 0
				return nil
			})
		}
	}
	return agree, err
}

// retyped returns p with its input converted to what a stored column was built from.
func (k *kept) retyped(env *fn.Env, p partial, col int) (partial, error) {
	as, err := k.inputType(p, col)
	if err != nil || as == (types.Type{}) || p.call.Func == nil {
		return p, err
	}
	call, err := converted(env, p.call, as)
	if err != nil {
		return p, err
	}
	partials, _, err := split(call)
	if err != nil {
		return p, err
	}
	out := partials[0]
	out.call, out.shapes, out.asked, out.order, out.as = p.call, p.shapes, p.asked, p.order, as
	return out, nil
}

// inputType returns the zero Type if p's own will do.
func (k *kept) inputType(p partial, col int) (as types.Type, err error) {
	if stored := k.columns[col].Type; stored != p.typ.Type {
		return types.Of(stored), nil
	}
	// Only a state says what its values were.
	first := slices.IndexFunc(k.parts, func(part scan.Part) bool { return part.Rows() > 0 })
	if p.kind != stateKind || first < 0 {
		return as, nil
	}
	err = storage.Guard(func() error {
		states, err := k.parts[first].Column(col)
		if err != nil || states.IsNull(0) {
			return err
		}
		if value, differs := p.sketch.ValueFor(states.BytesAt(0)); differs {
			as, err = typeOf(value)
		}
		return err
	})
	return as, err
}

func typeOf(value udf.Arg) (types.Type, error) {
	if value.Collation == "" {
		return types.Of(value.Type), nil
	}
	collation, err := sql.ParseCollation("", value.Collation, false)
	return types.Text(types.MaxLength, collation), err
}
