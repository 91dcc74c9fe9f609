package parquetfile

import (
	"bytes"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

func TestTheLimitOnAPageIsExact(t *testing.T) {
	for size, fits := range map[int32]bool{1 << 30: true, 1<<30 + 1: false} {
		header, err := thrift.Marshal(new(thrift.CompactProtocol), &format.PageHeader{UncompressedPageSize: size})
		if err != nil {
			t.Fatal(err)
		}
		p := pages{file: bytes.NewReader(header), end: int64(len(header))}
		if _, _, err := p.next(); fits != (err == nil) || !fits && !strings.Contains(err.Error(), "limit is 1024 MiB") {
			t.Errorf("a page of %d bytes: %v", size, err)
		}
	}
}
