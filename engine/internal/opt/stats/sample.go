package stats

import (
	"math"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// The most rows and bytes of a sample's column, and the most parts that it is taken from.
const (
	sampleRows  = 2048
	sampleBytes = 1 << 20
	sampleParts = 32
)

// SampleRows counts the rows of the sample. It has all the rows of a small table.
func (t *Table) SampleRows() int { return min(t.stored, sampleRows) }

// Sample returns a column of some rows, which are the same for every column and every
// statement. It is nil if the values are too large or cannot be read.
func (t *Table) Sample(col int) *column.Vector {
	v, ok := t.samples[col]
	if !ok {
		v = t.take(col)
		t.samples[col] = v
	}
	return v
}

func (t *Table) take(col int) *column.Vector {
	var out *column.Builder
	var v *column.Vector
	last := -1
	for i := range t.SampleRows() {
		part, row := t.locate(i)
		if part != last {
			var err error
			if v, err = t.parts[part].Column(col); err != nil {
				return nil
			}
			last = part
		}
		if out == nil {
			out = column.NewBuilder(v.Type)
		}
		value := v.Value(row)
		if out.Size()+len(value.Bytes) > sampleBytes {
			return nil
		}
		out.Append(value)
	}
	if out == nil {
		return nil
	}
	return out.Vector()
}

// locate finds row i of the sample. The rows are scattered by the golden ratio, so that they keep
// step with no period in the data.
func (t *Table) locate(i int) (part, row int) {
	n := t.SampleRows()
	_, scatter := math.Modf(float64(i) * math.Phi)
	switch {
	case n == t.stored:
		return find(t.parts, i)
	case len(t.parts) <= sampleParts:
		return find(t.parts, int((float64(i)+scatter)/float64(n)*float64(t.stored)))
	}
	part, _ = find(t.parts, (2*(i*sampleParts/n)+1)*t.stored/(2*sampleParts))
	return part, int(scatter * float64(t.parts[part].Rows()))
}

func find(parts []scan.Part, row int) (int, int) {
	part := 0
	for ; part < len(parts)-1 && row >= parts[part].Rows(); part++ {
		row -= parts[part].Rows()
	}
	return part, min(row, parts[part].Rows()-1)
}
