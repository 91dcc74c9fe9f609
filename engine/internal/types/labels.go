package types

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"
	"unique"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"
	querypb "github.com/dolthub/vitess/go/vt/proto/query"
)

func labelled(wire querypb.Type, labels []string, collation sql.CollationID) Type {
	var packed []byte
	longest, all := 0, 0
	for _, label := range labels {
		packed = append(binary.AppendUvarint(packed, uint64(len(label))), label...)
		n := utf8.RuneCountInString(label)
		longest, all = max(longest, n), all+n+1
	}
	t := LongText
	t.Wire, t.Collation, t.Length, t.labels = wire, collation, uint32(longest), unique.Make(string(packed))
	if wire == sqltypes.Set {
		t.Length = uint32(max(all-1, 0))
	}
	return t
}

// HasLabels reports whether t is an ENUM or a SET.
func (t Type) HasLabels() bool { return t.Wire == sqltypes.Enum || t.Wire == sqltypes.Set }

// Labels lists the labels of an ENUM or a SET.
func (t Type) Labels() (labels []string) {
	if !t.HasLabels() {
		return nil
	}
	for rest := t.labels.Value(); rest != ""; {
		n, size := binary.Uvarint(stringBytes(rest))
		labels, rest = append(labels, rest[size:size+int(n)]), rest[size+int(n):]
	}
	return labels
}

// Numberer returns a function that gives the number that a value of an ENUM or a SET
// stands for: the place of its label from 1, or a bit for each of its labels.
func (t Type) Numberer() func(value []byte) uint64 {
	places := map[string]uint64{}
	for i, label := range t.Labels() {
		places[label] = uint64(i + 1)
	}
	if t.Wire == sqltypes.Enum {
		return func(value []byte) uint64 { return places[string(value)] }
	}
	return func(value []byte) (bits uint64) {
		if len(value) == 0 {
			return 0
		}
		for label := range bytes.SplitSeq(value, []byte(",")) {
			if place := places[string(label)]; place > 0 {
				bits |= 1 << (place - 1)
			}
		}
		return bits
	}
}
