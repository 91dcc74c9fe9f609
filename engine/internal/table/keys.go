package table

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage"
)

// AddKey adds a unique key, under which values that SQL holds equal are equal. A
// prefix is the characters or bytes of its column that count, or 0 for all.
func (d *Definition) AddKey(name string, columns, prefixes []int) {
	equalKeys := make([]func(dst, value []byte) []byte, len(columns))
	for i, at := range columns {
		equalKeys[i] = d.Columns[at].Type.EqualKey()
	}
	// A length follows bytes of varying length, so a key reads back, from its end, in one way.
	encode := func(dst []byte, values []column.Value) []byte {
		for i := range values {
			v, start := &values[i], len(dst)
			switch v.Type.Form() {
			case column.IntForm:
				dst = binary.BigEndian.AppendUint64(dst, uint64(v.Int))
			case column.FloatForm:
				dst = binary.BigEndian.AppendUint64(dst, math.Float64bits(v.Float+0)) // -0 + 0 is 0
			case column.WideForm:
				dst = v.Wide.Append(dst, 16)
				dst = binary.BigEndian.AppendUint32(dst, uint32(len(dst)-start))
			default:
				if text := prefixOf(v, prefixes[i]); equalKeys[i] != nil {
					dst = equalKeys[i](dst, text)
				} else {
					dst = append(dst, text...)
				}
				dst = binary.BigEndian.AppendUint32(dst, uint32(len(dst)-start))
			}
		}
		return dst
	}
	d.Keys = append(d.Keys, storage.Key{Name: name, Columns: columns, Encode: encode})
}

func prefixOf(v *column.Value, n int) []byte {
	if n == 0 || len(v.Bytes) <= n {
		return v.Bytes
	}
	if v.Type.Kind != column.Text {
		return v.Bytes[:n]
	}
	end := 0
	for ; n > 0 && end < len(v.Bytes); n-- {
		_, size := utf8.DecodeRune(v.Bytes[end:])
		end += size
	}
	return v.Bytes[:end]
}

// keyValues returns a row's values of a key, or false if one is NULL.
func keyValues(key storage.Key, row []column.Value) ([]column.Value, bool) {
	values := make([]column.Value, len(key.Columns))
	for i, at := range key.Columns {
		if values[i] = row[at]; values[i].Null {
			return nil, false
		}
	}
	return values, true
}

// takenKey returns the key that another row has of those that a change of a row would give it, or nil.
func (w *Writer) takenKey(old, next []column.Value) (*storage.DuplicateError, error) {
	for _, key := range w.def.Keys {
		was, hadKey := keyValues(key, old)
		now, hasKey := keyValues(key, next)
		if !hasKey || hadKey && bytes.Equal(key.Encode(nil, was), key.Encode(nil, now)) {
			continue
		}
		if _, taken, err := w.stored.Lookup(key, now); err != nil {
			return nil, err
		} else if taken {
			return &storage.DuplicateError{Key: key.Name, Values: now}, nil
		}
	}
	return nil, nil
}

// duplicateError words a taken key as MySQL does, with times on the clock of loc.
func (d *Definition) duplicateError(e *storage.DuplicateError, loc *time.Location) *mysql.SQLError {
	key := d.Keys[slices.IndexFunc(d.Keys, func(k storage.Key) bool { return k.Name == e.Key })]
	var entry []byte
	for i, v := range e.Values {
		if i > 0 {
			entry = append(entry, '-')
		}
		if v.Type.Kind == column.Timestamp && v.Int > 0 {
			v.Int = zone.Wall(time.UnixMicro(v.Int), loc).UnixMicro()
		}
		entry = d.Columns[key.Columns[i]].Type.AppendText(entry, single(v), 0)
	}
	return mysql.NewSQLError(mysql.ERDupEntry, stateConstraint, "Duplicate entry '%.64s' for key '%s.%s'", bytes.ToValidUTF8(entry, []byte("?")), d.Name, e.Key)
}
