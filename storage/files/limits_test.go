package files

import (
	"io"
	"strings"
	"testing"

	"github.com/sketchsql/sketchsql/storage/files/internal/tabular"
)

// Each limit is met, and then passed by the least step.
func TestLimitsAreExact(t *testing.T) {
	// A zstd frame of one raw block, whose header asks for a window of 2^(10+exponent) bytes and as many eighths more.
	window := func(exponent, eighths byte) string {
		return "\x28\xb5\x2f\xfd\x00" + string([]byte{exponent<<3 | eighths}) + "\x21\x00\x00" + "a\n1\n"
	}
	for _, c := range []struct {
		file, word string
		text       func(past int) string
	}{
		{"nested.json", "100 levels", func(past int) string {
			return `{"a":` + strings.Repeat("[", tabular.MaxNesting+past) + strings.Repeat("]", tabular.MaxNesting+past) + "}"
		}},
		// The reader holds more at once while it looks for the delimiter, so the row comes later.
		// It has room for a line break of two bytes, so the least step is two.
		{"row.csv", "64 MiB", func(past int) string {
			return "a,b\r\n" + strings.Repeat("1,y\r\n", 1<<19) + "1," + strings.Repeat("x", tabular.MaxRecordBytes-2+2*past) + "\r\n2,y\r\n"
		}},
		{"window.csv.zst", "window", func(past int) string { return window(17, byte(past)) }},
	} {
		if _, err := read(t, Options{}, save(t, c.file, c.text(0))); err != nil {
			t.Errorf("%s, at the limit: %.200v", c.file, err)
		}
		_, err := read(t, Options{}, save(t, c.file, c.text(1)))
		wantError(t, err, c.word)
	}

	var in input
	in.done.Store(10)
	for size, fits := range map[int64]bool{10_000: true, 11_000: false} {
		expanded := &bounded{r: io.LimitReader(endless(0), size), stored: &in.done, factor: 1000, read: freeExpansion}
		if _, err := io.Copy(io.Discard, expanded); (err == nil) != fits {
			t.Errorf("%d bytes past the first GiB from 10: %v", size, err)
		}
	}
}
