package bloom

import (
	"errors"
	"testing"

	"github.com/sketchsql/sketchsql/sketches"
)

func TestTheLargestFilter(t *testing.T) {
	most := Options{Epsilon: 0.01}
	most.Capacity = int64(maxBlocks * loadFor(most.Epsilon))
	if f, err := New(most); err != nil || f.length*blockSize != sketches.MaxBytes {
		t.Errorf("a capacity of %d: %v", most.Capacity, err)
	}
	most.Capacity++
	if _, err := New(most); !errors.Is(err, sketches.ErrTooLarge) {
		t.Errorf("a capacity of %d: %v", most.Capacity, err)
	}
}
