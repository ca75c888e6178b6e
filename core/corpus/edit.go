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
func (e *Edit) IsIdle() bool { return e.impact.Need == nil && len(e.impact.Revalued) == 0 }

// IsTotal reports whether the edit touches every row.
func (e *Edit) IsTotal() bool { return e.impact.Need == impact.Always }

// MovesRules reports whether some rule has another line or file, which the messages of a result would show.
func (e *Edit) MovesRules() bool { return e.impact.Moved }

// Keeps reports whether an earlier result still holds in a row that is not touched. lines are those that its
// best trees use, as in [core.Match.Lines].
func (e *Edit) Keeps(failed bool, lines []int) bool {
	return e.IsIdle() || !failed && !slices.ContainsFunc(e.impact.Revalued, func(line int) bool {
		_, used := slices.BinarySearch(lines, line)
		return used
	})
}

// Lines returns where some lines of the earlier grammar are in the later one, and whether it knows that of all.
func (e *Edit) Lines(lines []int) (moved []int, known bool) {
	moved = make([]int, len(lines))
	for i, line := range lines {
		if moved[i], known = e.impact.Lines[line]; !known {
			return nil, false
		}
	}
	return moved, true
}
