package textdiff

import (
	"strings"

	"github.com/aymanbagabas/go-udiff"
)

// Conflict is a run of lines that both sides changed, and differently. Each line of its texts ends in "\n".
type Conflict struct {
	Line     int    `json:"line"` // where it begins in the draft, from 1
	Base     string `json:"base"`
	Draft    string `json:"draft"`
	Proposal string `json:"proposal"`
}

// Merge applies to a draft what a proposal changed in the base of both. Changes to different lines both apply,
// even if the lines are neighbours. Where both add lines at one place, the draft's come first.
// resolve gives the text that stands in place of each conflict, in order.
func Merge(base, draft, proposal string, resolve func(Conflict) string) (string, error) {
	lines := Lines(base)
	starts := make([]int, len(lines)+1)
	for i, line := range lines {
		starts[i+1] = starts[i] + len(line) + 1
	}
	ours, theirs := newSide(lines, draft, starts), newSide(lines, proposal, starts)
	for len(ours.hunks) > 0 && len(theirs.hunks) > 0 {
		switch x, y := ours.hunks[0], theirs.hunks[0]; {
		case x.Start == x.End && y.Start == y.End && x.Start == y.Start:
			ours.keep()
			theirs.keep()
		case x.End <= y.Start:
			ours.keep()
		case y.End <= x.Start:
			theirs.keep()
		default:
			ours.edits = append(ours.edits, settle(lines, ours, theirs, resolve))
		}
	}
	for _, s := range []*side{ours, theirs} {
		for len(s.hunks) > 0 {
			s.keep()
		}
	}
	edits, _ := udiff.Merge(ours.edits, theirs.edits) // none overlap
	merged, err := udiff.Apply(join(lines), edits)
	if draft != "" && !strings.HasSuffix(draft, "\n") && !strings.HasSuffix(merged, "\n\n") {
		merged = strings.TrimSuffix(merged, "\n")
	}
	return merged, err
}

// side is one of the two changed texts.
type side struct {
	lines  []string
	starts []int        // of the base's lines, in bytes
	hunks  []Hunk       // that are still to be looked at
	edits  []udiff.Edit // that conflict with nothing
}

func newSide(base []string, text string, starts []int) *side {
	lines := Lines(text)
	return &side{lines: lines, starts: starts, hunks: Hunks(base, lines)}
}

func (s *side) keep() {
	h := s.hunks[0]
	s.hunks = s.hunks[1:]
	s.edits = append(s.edits, udiff.Edit{Start: s.starts[h.Start], End: s.starts[h.End], New: join(s.lines[h.ReplStart:h.ReplEnd])})
}

// settle takes the first hunk of each side, which overlap, and all that overlap those.
func settle(base []string, ours, theirs *side, resolve func(Conflict) string) udiff.Edit {
	sides := [2]*side{ours, theirs}
	first := [2]Hunk{ours.hunks[0], theirs.hunks[0]}
	last := first
	start, end := min(first[0].Start, first[1].Start), max(first[0].End, first[1].End)
	for grown := true; grown; {
		grown = false
		for i, s := range sides {
			if len(s.hunks) > 0 && s.hunks[0].Start < end {
				last[i], s.hunks, end, grown = s.hunks[0], s.hunks[1:], max(end, s.hunks[0].End), true
			}
		}
	}
	from := func(i int) int { return first[i].ReplStart - (first[i].Start - start) }
	text := func(i int) string { return join(sides[i].lines[from(i) : last[i].ReplEnd+end-last[i].End]) }
	c := Conflict{Line: from(0) + 1, Base: join(base[start:end]), Draft: text(0), Proposal: text(1)}
	edit := udiff.Edit{Start: ours.starts[start], End: ours.starts[end], New: c.Draft}
	if c.Draft != c.Proposal {
		edit.New = join(Lines(resolve(c)))
	}
	return edit
}

func join(lines []string) string {
	if len(lines) == 0 {
		return ""
	}
	return strings.Join(lines, "\n") + "\n"
}
