// Package explain prints a plan for EXPLAIN: the notes on views, and then a tree with one
// operator on each line. The inputs of an operator are below it, the left one first.
package explain

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/sketchsql/sketchsql/engine/internal/exec"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// Lines describes a plan. rows, if set, estimates the rows of a node. profile, if set, is
// what the plan did when it ran.
func Lines(n plan.Node, notes []string, rows func(plan.Node) float64, profile *exec.Profile) []string {
	lines := slices.Clone(notes)
	var walk func(n plan.Node, first, rest string)
	walk = func(n plan.Node, first, rest string) {
		line := first + describe(n)
		if rows != nil {
			line += fmt.Sprintf("  (estimated rows=%.0f)", math.Round(rows(n)))
		}
		if profile != nil {
			line += "  " + actual(profile, n)
		}
		lines = append(lines, line)
		inputs := plan.Inputs(n)
		for i, input := range inputs {
			if i < len(inputs)-1 {
				walk(input, rest+"├─ ", rest+"│  ")
			} else {
				walk(input, rest+"└─ ", rest+"   ")
			}
		}
	}
	walk(n, "", "")
	return lines
}

func actual(profile *exec.Profile, n plan.Node) string {
	work, ran := profile.Of(n)
	if !ran {
		return "(never run)"
	}
	memory := strings.ReplaceAll(humanize.IBytes(uint64(max(work.Memory, 0))), " ", "")
	return fmt.Sprintf("(actual rows=%d time=%.3fms memory=%s)", work.Rows, float64(work.Time)/float64(time.Millisecond), memory)
}
