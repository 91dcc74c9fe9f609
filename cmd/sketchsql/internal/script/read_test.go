package script

import (
	"strings"
	"testing"
)

func TestTheLongestLine(t *testing.T) {
	for size, fits := range map[int]bool{maxBytes: true, maxBytes + 1: false} {
		var outcomes []error
		for _, err := range Read(t.Context(), strings.NewReader("DO '"+strings.Repeat("x", size-5)+"'")) {
			outcomes = append(outcomes, err)
		}
		if len(outcomes) != 1 || (outcomes[0] == nil) != fits {
			t.Errorf("a line of %d bytes gave %v", size, outcomes)
		}
	}
}
