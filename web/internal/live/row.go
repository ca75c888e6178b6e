package live

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// What the table is sent of a row, in characters and matches.
const (
	shownText       = 400
	shownLead       = 24 // before the first match of a longer text
	shownCell       = 300
	selectedMatches = 2000
)

// describe makes a result a line of the table. The selected row has also the
// matches outside the part of its text that is shown.
func (b *build) describe(index int, text string, result core.Result, selected bool) (protocol.Row, corpus.Digest) {
	r := protocol.Row{Index: index, Text: text, Status: result.Status, Message: result.Message}
	if len(text) > shownText {
		if len(result.Matches) > 0 && utf8.RuneCountInString(text) > shownText {
			r.Offset = max(0, result.Matches[0].Start-shownLead)
		}
		skipped := core.Head(text, r.Offset)
		r.Text = core.Head(text[len(skipped):], shownText)
		r.Clipped = len(r.Text) < len(text)
	}
	if result.Status == protocol.StatusPending {
		return r, 0
	}
	for _, m := range result.Matches {
		if len(r.Matches) == selectedMatches || !selected && m.Start >= r.Offset+shownText {
			break
		}
		shown := protocol.RowMatch{Start: m.Start, End: m.End}
		for _, c := range m.Captures[:min(len(m.Captures), shownText)] {
			shown.Captures = append(shown.Captures, protocol.RowCapture{Start: c.Start, End: c.End, Column: slices.Index(b.captures, c.Name)})
		}
		r.Matches = append(r.Matches, shown)
	}
	r.Cells = make([]string, len(b.captures)+1)
	b.eachCell(nil, result, func(column int, cell []byte) {
		switch have := r.Cells[column]; {
		case have == "":
			r.Cells[column] = string(cell)
		case len(have) <= shownCell*utf8.UTFMax:
			r.Cells[column] = have + ", " + string(cell)
		}
	})
	for i, cell := range r.Cells {
		r.Cells[i] = core.Shorten(cell, shownCell)
	}
	digest := corpus.DigestOf(result)
	r.Ambiguous = digest.Ambiguous()
	return r, digest
}

// spell writes a row's cells on one line.
func (b *build) spell(r protocol.Row) string {
	var parts []string
	for i, name := range b.columns() {
		if r.Cells[i] != "" {
			parts = append(parts, cmp.Or(name, "Result")+": "+r.Cells[i])
		}
	}
	return strings.Join(parts, " · ")
}
