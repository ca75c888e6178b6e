package corpus

import (
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/impact"
)

// Edit is the difference between two grammars, as far as it bears on results. A row that is not among those of
// [Index.Touched] has the same result under both, unless it has failed. Only the steps that it takes may differ,
// and so whether it reaches a limit.
type Edit struct{ impact impact.Impact }

// Comparing a rule takes about a twentieth of the time that a large grammar needs for a row. Few rules are always compared.
const fewRules, rulesPerRow = 5000, 20

// Edit compares two grammars. Where it cannot, as with plug-ins, or where parsing is quicker, the edit touches every row.
func (x *Index) Edit(before, after *core.Grammar) *Edit {
	if len(after.Compiled().Parser.Grammar().Rules) > fewRules+rulesPerRow*x.rows {
		return &Edit{impact.Impact{Need: impact.Always}}
	}
	return &Edit{impact.Of(before.Compiled(), after.Compiled())}
}

// IsIdle reports whether the two grammars parse alike, as after an edit of a comment or an example.
func (e *Edit) IsIdle() bool { return e.impact.Need == nil && e.impact.NeedToRun == nil }

// IsTotal reports whether the edit touches every row.
func (e *Edit) IsTotal() bool { return e.impact.Need == impact.Always }

// MovesRules reports whether some rule has another line or file, which the messages of a result would show.
func (e *Edit) MovesRules() bool { return e.impact.Moved }

// Move returns where the lines of an earlier result are now, and whether it knows that of them all.
func (e *Edit) Move(lines Lines) (moved Lines, known bool) {
	moved = Lines{e.move(lines.Used), e.move(lines.Beaten)}
	return moved, !slices.Contains(moved.Used, 0) && !slices.Contains(moved.Beaten, 0)
}

// rewrites reports whether the edit may have rewritten one of some [core.Stats.Expressions].
func (e *Edit) rewrites(expressions uint64) bool {
	return slices.ContainsFunc(e.impact.Rewritten, func(mark uint64) bool { return expressions&mark == mark })
}

// move gives 0 for a line that is gone.
func (e *Edit) move(lines []int) []int {
	moved := make([]int, len(lines))
	for i, line := range lines {
		moved[i] = e.impact.Lines[line]
	}
	return moved
}
