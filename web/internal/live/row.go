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

// What the table is sent of a row's text, in characters.
const (
	shownText = 400
	shownLead = 24 // before the first match of a longer text
)

// portion is the most that the table is sent of a row's result.
type portion struct{ matches, captures, cellChars int }

var (
	listedRow   = portion{matches: shownText, captures: shownText, cellChars: 300}
	selectedRow = portion{matches: 2000, captures: 8000, cellChars: 3000}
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
	digest := corpus.DigestOf(result)
	if !digest.Matched() {
		return r, digest
	}
	most, end := listedRow, r.Offset+shownText
	if selected {
		most, end = selectedRow, len(text)
	}
	for _, m := range result.Matches {
		if len(r.Matches) < most.matches && m.Start <= end {
			r.Matches = append(r.Matches, b.describeMatch(m, end, max(0, most.captures-r.CaptureCount)))
		}
		r.CaptureCount += len(m.Captures)
	}
	r.Cells, r.Cuts = b.cells(result, most.cellChars)
	r.MatchCount, r.Ambiguous, r.Guess = len(result.Matches), digest.Ambiguous(), digest.Guess()
	r.Trees, r.Confidence = core.Shorten(mostTrees(result.Matches), most.cellChars), leastConfidence(result.Matches)
	return r, digest
}

// describeMatch has so many captures at most, and none that starts after end.
func (b *build) describeMatch(m core.Match, end, captures int) protocol.RowMatch {
	shown := protocol.RowMatch{Start: m.Start, End: m.End}
	for _, c := range m.Captures[:min(len(m.Captures), captures)] {
		if c.Start > end {
			break
		}
		shown.Captures = append(shown.Captures, protocol.RowCapture{Start: c.Start, End: c.End, Column: b.column[c.Name]})
	}
	return shown
}

// cells lists each column's values, as many as fit in so many characters. Only a first value is ever cut in two.
func (b *build) cells(result core.Result, room int) (cells []string, cuts []protocol.CellCut) {
	type tallied struct{ values, shown, chars int }
	cells, counts := make([]string, len(b.captures)+1), make([]tallied, len(b.captures)+1)
	b.eachCell(nil, result, func(column int, value []byte) {
		n, chars := &counts[column], utf8.RuneCount(value)
		switch {
		case n.values == 0:
			cells[column], n.shown, n.chars = core.Shorten(string(value), room), 1, chars
		case n.shown == n.values && n.chars+len(", ")+chars <= room:
			cells[column] += ", " + string(value)
			n.shown, n.chars = n.shown+1, n.chars+len(", ")+chars
		}
		n.values++
	})
	for column, n := range counts {
		if n.shown < n.values {
			cuts = append(cuts, protocol.CellCut{Column: column, Shown: n.shown, Total: n.values, Unit: "values"})
		} else if n.chars > room {
			cuts = append(cuts, protocol.CellCut{Column: column, Shown: room, Total: n.chars, Unit: "characters"})
		}
	}
	return cells, cuts
}

// mostTrees returns the number of trees of the match that has the most, or "" if they were not counted.
func mostTrees(matches []core.Match) string {
	most := "1"
	for _, m := range matches {
		if m.Count == "infinite" || m.Count == "" {
			return m.Count
		} else if cmp.Or(len(m.Count)-len(most), strings.Compare(m.Count, most)) > 0 {
			most = m.Count
		}
	}
	return most
}

func leastConfidence(matches []core.Match) float64 {
	least := 1.0
	for _, m := range matches {
		least = min(least, m.Confidence)
	}
	return least
}

// columns names the captures, and then the root's value by "".
func (b *build) columns() []string { return append(slices.Clip(b.captures), "") }

// appendCell writes a value as the table shows it: text bare, all else as JSON.
func (b *build) appendCell(dst []byte, value any) []byte {
	if text, ok := value.(string); ok {
		return append(dst, text...)
	}
	return b.grammar.AppendValue(dst, value)
}

// eachCell shows each value of a result to visit. The root's values are in the
// column after the captures. It writes them in buffer, and returns that for the next call.
func (b *build) eachCell(buffer []byte, result core.Result, visit func(column int, cell []byte)) []byte {
	for _, m := range result.Matches {
		buffer = b.appendCell(buffer[:0], m.Value)
		visit(len(b.captures), buffer)
		for _, c := range m.Captures {
			buffer = b.appendCell(buffer[:0], c.Value)
			visit(b.column[c.Name], buffer)
		}
	}
	return buffer
}
