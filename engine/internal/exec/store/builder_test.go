package store

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/internal/column"
)

var text = column.TextValue("").Type

func dictionary(prefix string, entries int) *column.Vector {
	b := column.NewBuilder(text)
	for i := range entries {
		b.AppendBytes(fmt.Append(nil, prefix, i))
	}
	return b.Vector()
}

func coded(rng *rand.Rand, dict *column.Vector, n int) *column.Vector {
	codes := make([]uint32, n)
	for i := range codes {
		codes[i] = uint32(rng.IntN(dict.Len))
	}
	return &column.Vector{Type: text, Len: n, Width: 4, Data: column.AsBytes(codes), Dict: dict}
}

func TestFewRowsDoNotPayForLargeDictionaries(t *testing.T) {
	rng, account := rand.New(rand.NewPCG(1, 0)), budget.New("the test", 1<<20, nil)
	dicts := []*column.Vector{dictionary("first ", 100_000), dictionary("second ", 100_000), dictionary("small ", 3)}
	b := NewBuilder([]column.Type{text}, account.Lease(), false)
	var want []string
	for i := range 300 {
		v := coded(rng, dicts[i%len(dicts)], 16)
		if err := b.Append(v.Len, []*column.Vector{v}, []uint32{3, 9}, false); err != nil {
			t.Fatal(err)
		}
		want = append(want, string(v.BytesAt(3)), string(v.BytesAt(9)))
	}
	table, err := b.Finish()
	if err != nil {
		t.Fatal(err)
	}
	got, err := table.Columns[0].Whole()
	if err != nil {
		t.Fatal(err)
	}
	for i, text := range want {
		if string(got.BytesAt(i)) != text {
			t.Fatalf("row %d is %q, not %q", i, got.BytesAt(i), text)
		}
	}
	if table.Release(); account.Used() != 0 {
		t.Errorf("%d bytes are still counted", account.Used())
	}
}
