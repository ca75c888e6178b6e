package table

import (
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/grammar"
	"github.com/espalier-ide/espalier/core/internal/parser"
)

// layout gives the columns of a table: the input's, those that the results add,
// and last those that the input turned out to have after its first rows.
type layout struct {
	*job
	added []addedColumn
}

type addedColumn struct {
	name string
	note bool // too long for a column on a screen

	// fill adds the items of the cell, for the matches that the table's row covers.
	fill func(p packed, row *Row, found *outcome, matches []core.Match) packed
}

func newLayout(j *job) *layout {
	l := &layout{job: j}
	if j.FileColumn {
		l.addText("file", false, func(row *Row, _ *outcome) string { return row.File })
	}
	l.addText("status", false, func(_ *Row, found *outcome) string { return string(found.Status) })
	l.addValue()
	for _, name := range j.grammar.Captures() {
		if !l.capturesRoot(name) {
			l.addCapture(name)
		}
	}
	if j.Parse.Count { // as text: a count can be "infinite", or need more than 64 bits
		l.addOfMatch("count", func(m *core.Match) any { return m.Count })
	}
	if j.Parse.Trees > 0 {
		l.added = append(l.added, addedColumn{"trees", true, fillTrees})
	}
	if j.Explain {
		l.addText("explain", true, func(_ *Row, found *outcome) string { return string(found.explanation) })
	}
	if j.Format == "table" {
		l.addText("message", true, func(_ *Row, found *outcome) string { return found.Message })
	}
	return l
}

func (l *layout) addText(name string, note bool, text func(*Row, *outcome) string) {
	l.added = append(l.added, addedColumn{name, note, func(p packed, row *Row, found *outcome, _ []core.Match) packed {
		if text := text(row, found); text != "" {
			return p.item(kindText, text)
		}
		return p
	}})
}

// addValue adds a column for each key of the root's value, and one for a value
// that those keys do not cover.
func (l *layout) addValue() {
	keys, other := l.grammar.ValueKeys()
	for _, key := range keys {
		l.addOfMatch(key, func(m *core.Match) any {
			fields, _ := m.Value.(map[string]any)
			return fields[key]
		})
	}
	if !other && len(keys) > 0 {
		return
	}
	l.addOfMatch("value", func(m *core.Match) any {
		fields, isMap := m.Value.(map[string]any)
		for key := range fields {
			isMap = isMap && slices.Contains(keys, key)
		}
		if isMap {
			return nil
		}
		return m.Value
	})
}

// addOfMatch adds a column with an item for each match, so that the items of
// neighbouring columns pair up, or with none if they would all be null.
func (l *layout) addOfMatch(name string, value func(*core.Match) any) {
	l.added = append(l.added, addedColumn{name: name, fill: func(p packed, _ *Row, _ *outcome, matches []core.Match) packed {
		start, some := len(p), false
		for i := range matches {
			v := value(&matches[i])
			p, some = p.value(l.grammar, v), some || v != nil
		}
		if !some {
			return p[:start]
		}
		return p
	}})
}

// capturesRoot reports whether a capture is the whole match under the root's own
// name, and so would only repeat the value's columns.
func (l *layout) capturesRoot(name string) bool {
	g := (*parser.Parser)(l.grammar).Grammar()
	return name == l.grammar.Settings().Root && slices.Contains(g.Captures, grammar.Capture{Name: name, Symbol: g.Root, Parent: grammar.None})
}

func (l *layout) addCapture(name string) {
	l.added = append(l.added, addedColumn{name: name, fill: func(p packed, _ *Row, _ *outcome, matches []core.Match) packed {
		for i := range matches {
			for k := range matches[i].Captures {
				if c := &matches[i].Captures[k]; c.Name == name {
					p = p.value(l.grammar, c.Value)
				}
			}
		}
		return p
	}})
}

func fillTrees(p packed, _ *Row, _ *outcome, matches []core.Match) packed {
	for _, m := range matches {
		for _, tree := range m.Trees {
			p = p.itemBy(kindText, func(dst []byte) []byte { return appendBracketed(dst, tree) })
		}
	}
	return p
}

// appendBracketed writes a tree as (Weight (Value 5) (Unit kg)).
func appendBracketed(dst []byte, tree core.Tree) []byte {
	walk(tree, func(n *core.Node, _ bool) {
		if n.Parent >= 0 {
			dst = append(dst, ' ')
		}
		if n.Leaf {
			dst = append(dst, n.Text...)
		} else {
			dst = append(append(dst, '('), n.Name...)
		}
	}, func() { dst = append(dst, ')') })
	return dst
}

// names returns the header, given all of the input's columns.
func (l *layout) names(input []string) []string {
	names := slices.Clone(l.columns)
	for _, column := range l.added {
		names = append(names, column.name)
	}
	return distinctNames(append(names, input[min(len(l.columns), len(input)):]...))
}

// pack is the encoder of the formats that are written from packed rows.
func (l *layout) pack(dst []byte, row *Row, found *outcome) []byte {
	if !l.PerMatch || len(found.Matches) < 2 {
		return l.packRow(dst, row, found, found.Matches)
	}
	for i := range found.Matches {
		dst = l.packRow(dst, row, found, found.Matches[i:i+1])
	}
	return dst
}

func (l *layout) packRow(p packed, row *Row, found *outcome, matches []core.Match) packed {
	for column := range l.columns {
		p = p.input(row.cell(column))
	}
	for _, column := range l.added {
		p = column.fill(p, row, found, matches).endCell()
	}
	for column := len(l.columns); column < len(row.Cells); column++ {
		p = p.input(row.Cells[column])
	}
	return p.endRow()
}
