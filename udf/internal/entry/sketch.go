package entry

import (
	"fmt"
	"slices"
	"strings"
)

// Op is an operation on two sketches, by the name of its SQL function.
type Op string

// The operations. The first three change the first sketch; the others measure.
const (
	Union     Op = "SKETCH_UNION"
	Subtract  Op = "SKETCH_SUBTRACT"
	Intersect Op = "SKETCH_INTERSECT"
	Jaccard   Op = "SKETCH_JACCARD"
	JoinSize  Op = "SKETCH_JOIN_SIZE"
)

// Sketch is a sketch with its family, whatever their Go type.
type Sketch interface {
	Family() AnyFamily
	Size() int
	Info() Info
	Read(reader string, q *Query) (Answer, error)

	encode(dst []byte) ([]byte, error)
	mergeEncoded(data []byte) error
	// apply needs a sketch of the same family, which must offer the operation.
	apply(op Op, other Sketch) (float64, error)
	// rekey returns nil if the family cannot.
	rekey(change func(uint64) uint64) Sketch
	stopWhen(stop func() bool)
}

// AnyFamily is a Family, whatever its Go type.
type AnyFamily interface {
	Describe() Kind
	// Offers lists the readers and operations that the family answers.
	Offers() []string
	decode(data []byte) (Sketch, error)
}

// Describe returns the family's kind.
func (f *Family[S]) Describe() Kind { return f.Kind }

// Offers implements AnyFamily.
func (f *Family[S]) Offers() []string {
	var names []string
	for _, r := range f.Reads {
		names = append(names, r.Reader)
	}
	for _, op := range []Op{Union, Subtract, Intersect, Jaccard, JoinSize} {
		if change, measure := f.operation(op); change != nil || measure != nil {
			names = append(names, string(op))
		}
	}
	return names
}

func (f *Family[S]) operation(op Op) (change func(dst, src S) error, measure func(a, b S) (float64, error)) {
	switch op {
	case Union:
		return f.Merge, nil
	case Subtract:
		return f.Subtract, nil
	case Intersect:
		return f.Intersect, nil
	case Jaccard:
		return nil, f.Jaccard
	default:
		return nil, f.JoinSize
	}
}

func (f *Family[S]) decode(data []byte) (Sketch, error) {
	s, err := f.Decode(data)
	if err != nil {
		return nil, err
	}
	return f.Wrap(s), nil
}

// Wrap returns s as a Sketch.
func (f *Family[S]) Wrap(s S) Sketch { return wrapped[S]{f, s} }

// Unwrap is the inverse of Wrap. It fails for nil, and for another family's sketch.
func (f *Family[S]) Unwrap(s Sketch) (S, bool) {
	w, ok := s.(wrapped[S])
	return w.s, ok && w.f == f
}

type wrapped[S comparable] struct {
	f *Family[S]
	s S
}

func (w wrapped[S]) Family() AnyFamily                 { return w.f }
func (w wrapped[S]) Size() int                         { return w.f.Size(w.s) }
func (w wrapped[S]) Info() Info                        { return w.f.Info(w.s) }
func (w wrapped[S]) encode(dst []byte) ([]byte, error) { return w.f.Encode(w.s, dst) }

func (w wrapped[S]) Read(reader string, q *Query) (Answer, error) {
	for _, r := range w.f.Reads {
		if r.Reader == reader {
			answer, err := r.Answer(w.s, q)
			if q.err != nil {
				return Answer{}, q.err
			}
			return answer, err
		}
	}
	return Answer{}, notOffered(w.f, reader)
}

func (w wrapped[S]) mergeEncoded(data []byte) error {
	if w.f.MergeEncoded != nil {
		return w.f.MergeEncoded(w.s, data)
	}
	other, err := w.f.Decode(data)
	if err != nil {
		return err
	}
	return w.f.Merge(w.s, other)
}

func (w wrapped[S]) apply(op Op, other Sketch) (float64, error) {
	switch change, measure := w.f.operation(op); {
	case change != nil:
		return 0, change(w.s, other.(wrapped[S]).s)
	case measure != nil:
		return measure(w.s, other.(wrapped[S]).s)
	}
	return 0, notOffered(w.f, string(op))
}

func (w wrapped[S]) rekey(change func(uint64) uint64) Sketch {
	if w.f.Rekey == nil {
		return nil
	}
	return w.f.Wrap(w.f.Rekey(w.s, change))
}

func (k Kind) String() string { return fmt.Sprintf("%s (%s)", k.Name, k.Method) }

func notOffered(f AnyFamily, name string) error {
	var kinds []string
	for _, other := range Families() {
		if slices.Contains(other.Offers(), name) {
			kinds = append(kinds, other.Describe().String())
		}
	}
	return fmt.Errorf("the state is of kind %v, and this function reads only %s", f.Describe(), strings.Join(kinds, ", "))
}

func (w wrapped[S]) stopWhen(stop func() bool) {
	if w.f.StopWhen != nil {
		w.f.StopWhen(w.s, stop)
	}
}
