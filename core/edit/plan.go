package edit

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// How much of a DraftChange is shown.
const (
	maxHunks     = 200
	maxHunkBytes = 4000
)

// Plan is what a renaming or a refactoring would change. It is meant to be shown, and then made whole or not at all.
type Plan struct {
	Changes []DraftChange `json:"changes"`
	Notes   []string      `json:"notes"`

	// Risks tell of the grammars that it may break, because it can neither change them nor leave them as they are.
	Risks []string `json:"risks"`

	// Digest is the same for plans that change the same lines in the same way, at the same risks.
	Digest string `json:"digest"`

	// Columns are those that a renaming gives another name, in the grammars that may be edited.
	Columns []RenamedColumn `json:"-"`
}

// RenamedColumn is a column of a grammar's results, with its name before and after.
type RenamedColumn struct{ Grammar, Old, New string }

// DraftChange is what a Plan does to one grammar.
type DraftChange struct {
	Grammar string `json:"grammar"`
	New     bool   `json:"new"`
	Hunks   []Hunk `json:"hunks"`
	More    int    `json:"more"` // the hunks that are left out

	Edits  []Edit `json:"-"`
	Source string `json:"-"` // after the edits
}

// Hunk is whole lines that give way to others. Either text may be "".
type Hunk struct {
	Line   int    `json:"line"`
	Before string `json:"before"`
	After  string `json:"after"`
}

// hunks gathers the replacements that share lines.
func (d *Document) hunks(replacements []replacement) (hunks []Hunk) {
	sortReplacements(replacements)
	for len(replacements) > 0 {
		lines, n := syntax.Span{Start: lineStart(d.source, replacements[0].span.Start)}, 0
		for ; n < len(replacements) && (n == 0 || replacements[n].span.Start <= lines.End); n++ {
			lines.End = lineEnd(d.source, max(lines.End, replacements[n].span.End))
		}
		lines.Start = min(lines.Start, replacements[0].span.Start)
		before, after := splitLines(d.file.Text(lines)), splitLines(replaced(d.source, lines, replacements[:n]...))
		line := d.lineOf(lines)
		for len(before) > 0 && len(after) > 0 && before[len(before)-1] == after[len(after)-1] {
			before, after = before[:len(before)-1], after[:len(after)-1]
		}
		for len(before) > 0 && len(after) > 0 && before[0] == after[0] {
			before, after, line = before[1:], after[1:], line+1
		}
		if h := (Hunk{line, strings.Trim(strings.Join(before, "\n"), "\n"), strings.Trim(strings.Join(after, "\n"), "\n")}); h.Before != h.After {
			hunks = append(hunks, h)
		}
		replacements = replacements[n:]
	}
	return hunks
}

func splitLines(text string) []string { return strings.Split(syntax.WithLineEnds(text, "\n"), "\n") }

// plan describes the family's edits.
func (f *family) plan() Plan {
	p := Plan{Notes: f.notes, Risks: f.risks, Columns: f.renamed}
	sum := sha256.New()
	for _, m := range f.members {
		if m.edits == nil {
			continue
		}
		hunks := m.text.hunks(m.edits)
		shown := hunks[:min(len(hunks), maxHunks)]
		fmt.Fprintf(sum, "%q", m.Name)
		for i, h := range hunks {
			fmt.Fprintf(sum, "%q%q", h.Before, h.After)
			hunks[i].Before, hunks[i].After = clip.Shorten(h.Before, maxHunkBytes), clip.Shorten(h.After, maxHunkBytes)
		}
		p.Changes = append(p.Changes, DraftChange{m.Name, m.created, shown, len(hunks) - len(shown), m.text.edits(m.edits...), m.source(true)})
	}
	fmt.Fprintf(sum, "%q", p.Risks)
	p.Digest = fmt.Sprintf("%x", sum.Sum(nil)[:16])
	return p
}
