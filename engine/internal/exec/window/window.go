// Package window computes window functions over sorted rows, many partitions at a time.
package window

import (
	"cmp"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/exec/order"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Input is the rows of a window.
type Input struct {
	Env   *fn.Env
	Node  *plan.Window
	Calls []plan.WindowCall
	// Sorted is by the partition, and then by the order.
	Sorted *order.Sorted
	// Columns has the Inputs of each call, one call after another.
	Columns []*store.Column
}

// Inputs lists what a call needs of each row: its arguments, and then the keys and limits of its frame.
func Inputs(call plan.WindowCall) (inputs []*plan.Expr) {
	switch {
	case call.Positional == nil:
		for _, i := range call.Bound.Inputs {
			inputs = append(inputs, call.Args[i])
		}
	case call.Positional.Kind >= fn.Lag:
		if inputs = append(inputs, call.Args[0]); call.Positional.Kind <= fn.Lead && len(call.Args) > 2 {
			inputs = append(inputs, call.Args[2])
		}
	}
	for _, edge := range []plan.Edge{call.Frame.Start, call.Frame.End} {
		if edge.Limit != nil {
			inputs = append(inputs, edge.Key, edge.Limit)
		}
	}
	return inputs
}

// slab is some whole partitions. Places count from its first row.
type slab struct {
	*Input
	first int
	rows  []uint32
	// partitions and peers list the places where those begin, and then the end.
	partitions, peerStarts []int32
	lease                  *budget.Lease
}

// workBytes is about what computing a call takes for each row, beside its result.
const workBytes = 24

// Compute returns each call's values for the sorted rows lo to hi, which are whole partitions. The bytes
// that they take have been reserved on lease.
func (in *Input) Compute(lo, hi int, lease *budget.Lease) (results []*store.Column, bytes int64, err error) {
	if err := in.Env.Memory.Fits(int64(hi-lo) * workBytes); err != nil {
		return nil, 0, err
	}
	s := &slab{Input: in, first: lo, rows: in.Sorted.Rows[lo:hi], lease: in.Env.Memory.Lease()}
	defer s.lease.Release()
	s.partitions = s.starts(len(in.Node.Partition))
	columns := in.Columns
	for _, call := range in.Calls {
		own := columns[:len(Inputs(call))]
		columns = columns[len(own):]
		var v *column.Vector
		if call.Positional != nil {
			v, err = s.positional(call, own)
		} else {
			v, err = s.aggregate(call, own)
		}
		if err != nil {
			return nil, 0, err
		}
		size := store.Size(v)
		if v.Dict != nil && call.Positional == nil {
			size += store.Size(v.Dict)
		}
		if err := cmp.Or(lease.Reserve(size), in.Env.Stopped()); err != nil {
			return nil, 0, err
		}
		results, bytes = append(results, store.Of(v)), bytes+size
	}
	return results, bytes, nil
}

// starts returns the places at which the first keys change, and then the end.
func (s *slab) starts(keys int) []int32 {
	marks, starts := make([]bool, len(s.rows)), []int32{0}
	if keys > 0 {
		s.Sorted.Changes(0, keys, s.first, marks)
	}
	for i := 1; i < len(marks); i++ {
		if marks[i] {
			starts = append(starts, int32(i))
		}
	}
	return append(starts, int32(len(marks)))
}

// eachPartition calls f with the places of each partition.
func (s *slab) eachPartition(f func(lo, hi int)) {
	for i, end := range s.partitions[1:] {
		f(int(s.partitions[i]), int(end))
	}
}

// eachPeers calls f with the places of each run of rows that the order holds equal, and of its partition.
func (s *slab) eachPeers(f func(lo, hi, first, end int)) {
	if s.peerStarts == nil {
		s.peerStarts = s.starts(len(s.Node.Partition) + len(s.Node.Order))
	}
	partitions := s.partitions
	for i, hi := range s.peerStarts[1:] {
		if hi > partitions[1] {
			partitions = partitions[1:]
		}
		f(int(s.peerStarts[i]), int(hi), int(partitions[0]), int(partitions[1]))
	}
}
