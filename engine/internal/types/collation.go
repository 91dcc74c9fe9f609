package types

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/internal/column"
)

// errMixedCollations is MySQL's ER_CANT_AGGREGATE_2COLLATIONS.
const errMixedCollations = 1267

// MergeText returns the type, of up to length characters, in which values of all are compared
// or joined as strings. It has the collation of the lowest coercibility, and so may be a binary.
// Numbers and times have that of the connection.
func MergeText(length int64, connection sql.CollationID, all ...Type) (Type, error) {
	best, rank := connection, Ignorable+1
	for _, t := range all {
		switch t = t.AsText(connection); {
		case t.Coercibility < rank:
			best, rank = t.Collation, t.Coercibility
		case t.Coercibility > rank || t.Collation == best:
		case rank == Explicit:
			return Null, mysql.NewSQLError(errMixedCollations, mysql.SSUnknownSQLState,
				"Illegal mix of collations (%s,EXPLICIT) and (%s,EXPLICIT)", best.Name(), t.Collation.Name())
		case strength(t.Collation) > strength(best):
			best = t.Collation
		}
	}
	if best == sql.Collation_binary {
		for _, t := range all {
			if t.Kind == column.Text {
				length = 4 * min(length, MaxLength)
				break
			}
		}
	}
	out := Text(length, best)
	out.Coercibility = min(rank, Ignorable)
	return out, nil
}

// strength decides between collations of one coercibility: bytes, then the wider
// character set, then the collation that tells more texts apart.
func strength(c sql.CollationID) int64 {
	if c == sql.Collation_binary {
		return 1 << 10
	}
	n := 2 * c.CharacterSet().MaxLength()
	if strings.HasSuffix(c.Name(), "_bin") {
		n++
	}
	return n
}

// EqualKey returns a function that appends equal keys for the values of a BytesForm
// type that SQL holds equal. It is nil if those are just the ones with equal bytes.
// The keys compare as bytes as the operator < does. It is safe for concurrent use.
func (t Type) EqualKey() func(dst, value []byte) []byte {
	switch t.Kind {
	case column.Text:
		return CollationKey(t.Collation)
	case column.JSON:
		return jsondoc.AppendKey
	}
	return nil
}

// OrderKey is like EqualKey, but its keys compare as bytes in the order of ORDER
// BY. That differs for ENUM and SET.
func (t Type) OrderKey() func(dst, value []byte) []byte {
	if !t.HasLabels() {
		return t.EqualKey()
	}
	number := t.Numberer()
	return func(dst, value []byte) []byte { return binary.BigEndian.AppendUint64(dst, number(value)) }
}

// CollationKey returns the sort key of c, or nil when bytes compare as they are. Under a PAD
// SPACE collation, trailing spaces are not part of the key. Stored sketches hold
// hashes of these keys, so they must never change.
func CollationKey(c sql.CollationID) func(dst, text []byte) []byte {
	if c == sql.Collation_Unspecified || c == sql.Collation_binary || c == sql.Collation_utf8mb4_0900_bin {
		return nil
	}
	pads, weigh := c.PadAttribute() == "PAD SPACE", c.Sorter()
	byCodePoint := weigh == nil || strings.HasPrefix(c.Name(), "utf8") && strings.HasSuffix(c.Name(), "_bin")
	return func(dst, text []byte) []byte {
		if pads {
			text = bytes.TrimRight(text, " ")
		}
		if byCodePoint {
			return append(dst, text...)
		}
		for len(text) > 0 {
			r, size := utf8.DecodeRune(text)
			dst = binary.BigEndian.AppendUint32(dst, uint32(weigh(r))^1<<31)
			text = text[size:]
		}
		return dst
	}
}
