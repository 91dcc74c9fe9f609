package eval

import "github.com/sketchsql/sketchsql/internal/column"

// Sieve turns a verdict on each of some rows into a list of rows.
type Sieve struct {
	verdicts []byte
	out      []uint32
}

// Verdicts returns room for n verdicts, each to be set to 0 or 1.
func (s *Sieve) Verdicts(n int) []byte { return column.Resize(&s.verdicts, n) }

// dropNulls clears the verdicts of the rows in which v is NULL.
func (s *Sieve) dropNulls(v *column.Vector) {
	if v.Valid != nil {
		for i := range s.verdicts {
			s.verdicts[i] &= v.Valid[i>>3] >> (i & 7)
		}
	}
}

// Keep returns those of rows whose verdict is 1.
func (s *Sieve) Keep(rows Rows) Rows {
	n := len(s.verdicts)
	out := column.Resize(&s.out, n+compressSlack)
	kept := compress(out, s.verdicts, rows)
	if kept == n {
		return rows
	}
	return out[:kept]
}

func bit(b bool) byte {
	if b {
		return 1
	}
	return 0
}
