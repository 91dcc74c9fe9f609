package main

import "testing"

func TestCellsAgreeUpToRounding(t *testing.T) {
	for _, c := range []struct {
		ours, truth string
		slack       float64
		same        bool
	}{
		{"25.5220", "25.522005853", 0, true},
		{"25.5221", "25.522005853", 0, false},
		{"17", "17.0", 0, true},
		{"17", "17.4", 0, false},
		{"", "null", 0, true},
		{"0", "null", 0, false},
		{"a", "b", 1, false},
		{"102", "100", 0.03, true},
		{"104", "100", 0.03, false},
	} {
		if got := sameCell(c.ours, c.truth, c.slack); got != c.same {
			t.Errorf("%q and %q with slack %g: same is %v", c.ours, c.truth, c.slack, got)
		}
	}
	if sameRows([][]string{{"1"}}, [][]string{{"1"}, {"2"}}, 0) == nil {
		t.Error("a missing row passed")
	}
}
