package exec

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
	"github.com/sketchsql/sketchsql/storage"
)

// heavyRows is the fewest rows of a Heavy scan that get a lane.
const heavyRows = 64

// scanner reads some columns of a table.
type scanner struct {
	*plan.Scan
	wanted   []int
	position bool
}

// limit is a bound on a column of the table.
type limit struct {
	bound
	col int
}

func (c *compiler) scan(n *plan.Scan, need plan.Set) *operator {
	s := &scanner{Scan: n, position: need.Has(n.Position.ID)}
	for i, field := range n.Fields {
		if need.Has(field.ID) {
			s.wanted = append(s.wanted, i)
		}
	}
	columns := among(n.Columns(), need)
	return &operator{columns, func(out pipe) error {
		out = out.sifted(columns)
		var limits []limit
		for _, b := range out.bounds {
			if col := slices.IndexFunc(n.Fields, func(c plan.Column) bool { return c.ID == b.column }); col >= 0 && b.span != nil {
				limits = append(limits, limit{b, col})
			}
		}
		feed := func(parts []scan.Part, stable bool) error {
			var in input
			err := storage.Guard(func() (err error) {
				in, err = s.input(parts, limits, stable)
				return err
			})
			if err != nil {
				return err
			}
			return out.feed(c.Profile.source(n, in))
		}
		parts, stored, err := n.Table.Parts()
		if err != nil {
			return err
		} else if stored {
			return feed(parts, true)
		}
		return n.Table.Read(c.Env, s.wanted, func(parts []scan.Part) error { return feed(parts, false) })
	}}
}

// narrow returns those rows of a piece that no limit rules out.
func narrow(part scan.Part, x piece, limits []limit) (_ piece, err error) {
	for i := 0; i < len(limits) && x.lo < x.hi && err == nil; i++ {
		x.lo, x.hi, err = limits[i].narrow(part, limits[i].col, x.lo, x.hi)
	}
	return x, err
}

func (s *scanner) input(parts []scan.Part, limits []limit, stable bool) (in input, err error) {
	for i, part := range parts {
		x, err := narrow(part, piece{i, 0, part.Rows()}, limits)
		if err != nil {
			return in, err
		} else if x.lo < x.hi {
			in.pieces = append(in.pieces, x)
		}
	}
	if s.Heavy {
		in.grain = heavyRows
	}
	moving := slices.DeleteFunc(slices.Clone(limits), func(l limit) bool { return !l.moves })
	in.open = func(*lane) reader {
		r := &partReader{scanner: s, parts: parts, limits: moving, part: -1}
		r.whole, r.slices = make([]*column.Vector, len(s.wanted)), make([]column.Vector, len(s.wanted))
		r.frame = eval.Frame{Stats: make([]scan.Stats, len(s.wanted)), Stable: stable && !s.position}
		for i := range r.slices {
			r.frame.Columns = append(r.frame.Columns, &r.slices[i])
		}
		if s.position {
			r.frame.Columns, r.frame.Stats = append(r.frame.Columns, nil), append(r.frame.Stats, scan.Stats{})
		}
		return r.read
	}
	return in, nil
}

// partReader cuts parts into frames, for one lane.
type partReader struct {
	*scanner
	parts  []scan.Part
	limits []limit

	part      int
	whole     []*column.Vector
	slices    []column.Vector
	positions []int64
	frame     eval.Frame
	live      eval.Sieve
}

func (r *partReader) read(x piece, next push) (err error) {
	part := r.parts[x.part]
	if x, err = narrow(part, x, r.limits); err != nil || x.lo >= x.hi {
		return err
	}
	for i := 0; i < len(r.wanted) && r.part != x.part; i++ {
		if r.whole[i], err = part.Column(r.wanted[i]); err != nil {
			return err
		}
		r.frame.Stats[i] = part.Stats(r.wanted[i])
	}
	r.part, r.frame.Len = x.part, x.hi-x.lo
	for i, v := range r.whole {
		r.slices[i] = v.Slice(x.lo, x.hi)
	}
	if r.position {
		for i := range column.Resize(&r.positions, r.frame.Len) {
			r.positions[i] = int64(x.part)<<32 | int64(x.lo+i)
		}
		r.frame.Columns[len(r.wanted)] = column.OfInts(r.Position.Type.Type, r.positions)
	}
	if rows := r.liveRows(part.Deleted(), x.lo, x.hi); !rows.None() {
		return next(&r.frame, rows)
	}
	return nil
}

func (r *partReader) liveRows(bitmap *roaring.Bitmap, lo, hi int) eval.Rows {
	if bitmap == nil {
		return nil
	}
	deleted := bitmap.Iterator()
	if deleted.AdvanceIfNeeded(uint32(lo)); !deleted.HasNext() || int(deleted.PeekNext()) >= hi {
		return nil
	}
	verdicts := r.live.Verdicts(hi - lo)
	intern.Fill(verdicts, 1)
	for deleted.HasNext() && int(deleted.PeekNext()) < hi {
		verdicts[int(deleted.Next())-lo] = 0
	}
	return r.live.Keep(nil)
}

func (c *compiler) values(n *plan.Values, need plan.Set) *operator {
	return &operator{n.Fields, func(out pipe) error {
		return out.feed(c.Profile.source(n, input{pieces: whole(len(n.Rows)), open: func(*lane) reader {
			return func(x piece, next push) error { return c.pushValues(n, n.Rows[x.lo:x.hi], need, next) }
		}}))
	}}
}

func (c *compiler) pushValues(n *plan.Values, rows [][]*plan.Expr, need plan.Set, next push) error {
	out := newRowBuffer(n.Fields)
	values := make([]column.Value, len(n.Fields))
	for _, row := range rows {
		for i, e := range row {
			var err error
			if e.Form == plan.ConstantForm {
				values[i] = e.Value
			} else if !need.Has(n.Fields[i].ID) && !e.Volatile() {
				values[i] = column.NullValue(e.Type.Type)
			} else if values[i], err = c.eval.Constant(e); err != nil {
				return err
			}
		}
		if out.add(values); out.full() {
			if err := next(out.frame(), nil); err != nil {
				return err
			}
			out.reset()
		}
	}
	if out.rows == 0 {
		return nil
	}
	return next(out.frame(), nil)
}
