package corpus

import (
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/impact"
)

// Edit is the difference between two grammars, as far as it bears on results. A row that is not among
// those of [Index.Touched], and whose result the edit [Edit.Keeps], has the same result under both.
// Only the steps that it takes may differ, and so whether it reaches a limit.
type Edit struct{ impact impact.Impact }

// NewEdit compares two grammars. Where it cannot, as with plug-ins, the edit touches every row.
func NewEdit(before, after *core.Grammar) *Edit {
	return &Edit{impact.Of(before.Compiled(), after.Compiled())}
}

// IsIdle reports whether the two grammars parse alike, as after an edit of a comment or an example.
func (e *Edit) IsIdle() bool { return e.impact.Need == nil && !e.ChangesValues() }

// IsTotal reports whether the edit touches every row.
func (e *Edit) IsTotal() bool { return e.impact.Need == impact.Always }

// ChangesValues reports whether [Edit.Keeps] depends on a result's lines.
func (e *Edit) ChangesValues() bool { return len(e.impact.Revalued) > 0 }

// MovesRules reports whether some rule has another line or file, which the messages of a result would show.
func (e *Edit) MovesRules() bool { return e.impact.Moved }

// Keeps reports whether an earlier result still holds in a row that is not touched, and returns where its lines are now.
func (e *Edit) Keeps(failed bool, lines Lines) (moved Lines, kept bool) {
	revalued := slices.ContainsFunc(e.impact.Revalued, func(line int) bool {
		_, used := slices.BinarySearch(lines.Used, line)
		return used
	})
	moved = Lines{e.move(lines.Used), e.move(lines.Beaten)}
	return moved, !revalued && (!failed || e.IsIdle()) && !slices.Contains(moved.Used, 0) && !slices.Contains(moved.Beaten, 0)
}

// move gives 0 for a line that is gone.
func (e *Edit) move(lines []int) []int {
	moved := make([]int, len(lines))
	for i, line := range lines {
		moved[i] = e.impact.Lines[line]
	}
	return moved
}
