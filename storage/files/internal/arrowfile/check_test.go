package arrowfile

import (
	"strings"
	"testing"

	flatbuffers "github.com/google/flatbuffers/go"
)

// recordMessage returns the metadata of a record batch of one column.
func recordMessage(values, bodyBytes int64) []byte {
	b := flatbuffers.NewBuilder(0)
	b.StartVector(16, 1, 8)
	b.PrependInt64(0)
	b.PrependInt64(values)
	nodes := b.EndVector(1)
	b.StartObject(2)
	b.PrependUOffsetTSlot(1, nodes, 0)
	record := b.EndObject()
	b.StartObject(4)
	b.PrependInt64Slot(3, bodyBytes, 0)
	b.PrependUOffsetTSlot(2, record, 0)
	b.PrependByteSlot(1, 3, 0)
	b.Finish(b.EndObject())
	return b.FinishedBytes()
}

func TestTheLimitsOnARecordBatchAreExact(t *testing.T) {
	const values, bytes = 268_435_456, 2 << 30
	if body, err := checkMessage(recordMessage(values, bytes)); body != bytes || err != nil {
		t.Errorf("at both limits: %d bytes, and %v", body, err)
	}
	for word, message := range map[string][]byte{"268435456": recordMessage(values+1, 8), "2048 MiB": recordMessage(1, bytes+1)} {
		if _, err := checkMessage(message); err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("past the limit of %s: %v", word, err)
		}
	}
}
