package table

import (
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
)

// column is one column of the output. It has a list, ofRow or ofMatch, or else it
// carries an input column.
type column struct {
	name  string
	input int // the column that it carries; -1 while that has not turned up
	text  int // which of the row's texts its results are of

	list    int                                                            // of a line's lists, the one that holds its values; 0 for none
	ofRow   func(row *Row, found *outcome) core.Value                      // none leaves the cell empty
	ofMatch func(dst []core.Value, found *outcome, match int) []core.Value // appends the match's values

	predicate string // in triples, escaped
	isStatus  bool   // and so is a word that CSV need not quote
	note      bool   // too long for a column on a screen
	lines     bool   // a note whose line ends are its own, and whose lines are printable
	optional  bool   // written only if it is selected
	sparse    bool   // left out if it is empty in every row
}

// none is the value nil.
var none core.Value

func (c *column) carries() bool { return !c.isOfMatches() && c.ofRow == nil }

func (c *column) isOfMatches() bool { return c.list > 0 || c.ofMatch != nil }

// resultColumns returns the columns that follow the input's.
func (j *job) resultColumns() []column {
	shared := []column{
		{name: "file", optional: !j.FileColumn, ofRow: func(row *Row, _ *outcome) core.Value { return unlessEmpty(row.File) }},
		{name: "row", optional: true, ofRow: func(row *Row, _ *outcome) core.Value { return core.IntValue(row.Number) }},
	}
	for i := range shared {
		shared[i].predicate = j.ownPredicate(shared[i].name)
	}
	columns := shared
	for text := range j.texts {
		for _, c := range j.columnsOfText(text) {
			if c.predicate == "" {
				c.predicate = j.ownPredicate(c.name)
			}
			c.text, c.name, c.predicate = text, j.prefix(text, "_")+c.name, j.predicatePrefix(text)+c.predicate
			columns = append(columns, c)
		}
	}
	return columns
}

func (j *job) columnsOfText(text int) []column {
	columns := []column{{name: "status", ofRow: statusOf, isStatus: true}}
	columns = append(columns, j.valueColumns(text)...)
	for index, name := range j.captures {
		if !j.capturesRoot(name) {
			columns = append(columns, column{name: name, predicate: escapeIRI(name, keptInPath), list: j.firstList(text) + len(j.keys) + index})
		}
	}
	if j.Parse.Count { // as text: a count can be "infinite", or need more than 64 bits
		columns = append(columns, column{name: "count", ofMatch: appendCount})
	}
	if j.Parse.Trees > 0 {
		columns = append(columns, column{name: "trees", note: true, ofMatch: appendTrees})
	}
	if j.Explain {
		columns = append(columns,
			column{name: "explain", note: true, lines: true, ofRow: func(_ *Row, found *outcome) core.Value { return unlessEmpty(string(found.whyNot)) }},
			column{name: "why", note: true, lines: true, ofRow: func(_ *Row, found *outcome) core.Value { return unlessEmpty(string(found.whyThis)) }})
	}
	columns = append(columns,
		column{name: "message", note: true, optional: j.Format != "table" && !isTriples(j.Format),
			ofRow: func(_ *Row, found *outcome) core.Value { return unlessEmpty(found.Message) }},
		column{name: "match", optional: true, ofMatch: appendMatchText, predicate: j.ownPredicate("match_text")}, // match links to its node
		column{name: "match_start", optional: true, ofMatch: appendStart},
		column{name: "match_end", optional: true, ofMatch: appendEnd},
		column{name: "confidence", optional: true, ofMatch: appendConfidence},
		column{name: "matches", optional: true, ofRow: countOf})
	if !slices.Contains(j.columns, j.prefix(text, "_")+"text") {
		columns = append(columns, column{name: "text", optional: true, ofRow: func(row *Row, _ *outcome) core.Value { return core.TextValue(row.text(text)) }})
	}
	return columns
}

func unlessEmpty(text string) core.Value {
	if text == "" {
		return none
	}
	return core.TextValue(text)
}

func statusOf(_ *Row, found *outcome) core.Value { return core.TextValue(string(found.Status)) }

// countOf gives no number for a text that was not parsed to its end.
func countOf(_ *Row, found *outcome) core.Value {
	if found.Status == core.StatusLimit || found.Status == core.StatusError {
		return none
	}
	return core.IntValue(len(found.Matches))
}

func appendValue(dst []core.Value, found *outcome, match int) []core.Value {
	return append(dst, found.Matches[match].Value)
}

func appendMatchText(dst []core.Value, found *outcome, match int) []core.Value {
	return append(dst, core.TextValue(found.Matches[match].Text))
}

func appendStart(dst []core.Value, found *outcome, match int) []core.Value {
	return append(dst, core.IntValue(found.Matches[match].Start))
}

func appendEnd(dst []core.Value, found *outcome, match int) []core.Value {
	return append(dst, core.IntValue(found.Matches[match].End))
}

func appendConfidence(dst []core.Value, found *outcome, match int) []core.Value {
	return append(dst, core.FloatValue(found.Matches[match].Confidence))
}

func appendCount(dst []core.Value, found *outcome, match int) []core.Value {
	return append(dst, core.TextValue(found.full[match].Count))
}

// valueColumns returns a column for each key of the root's value, and one for a
// value that those keys do not cover. Each has one item for each match, so that
// the items of neighbouring columns pair up.
func (j *job) valueColumns(text int) (columns []column) {
	root := escapeIRI(j.grammar.Settings().Root, keptInPath)
	if !j.capturesRoot(j.grammar.Settings().Root) {
		root = j.ownPredicate(root)
	}
	keys, other := j.grammar.ValueKeys()
	if j.unfoldsValues() {
		return []column{{name: "value", predicate: root, ofMatch: appendValue}}
	}
	for i, key := range keys {
		columns = append(columns, column{name: key, predicate: root + "/" + escapeIRI(key, keptInName), list: j.firstList(text) + i})
	}
	if !other && len(keys) > 0 {
		return columns
	}
	return append(columns, column{name: "value", predicate: root, ofMatch: func(dst []core.Value, found *outcome, match int) []core.Value {
		value := found.Matches[match].Value
		if value.Kind() == core.KindMap && !slices.ContainsFunc(value.Keys(), func(key string) bool { return !slices.Contains(keys, key) }) {
			value = none
		}
		return append(dst, value)
	}})
}

// capturesRoot reports whether a capture is the whole match under the root's own
// name, and so would only repeat the value's columns.
func (j *job) capturesRoot(name string) bool {
	g := j.grammar.Compiled().Parser.Grammar()
	return name == j.grammar.Settings().Root && slices.Contains(g.Captures, grammar.Capture{Name: name, Symbol: g.Root, Parent: grammar.None})
}

func appendTrees(dst []core.Value, found *outcome, match int) []core.Value {
	for _, tree := range found.full[match].Trees {
		dst = append(dst, core.TextValue(string(appendBracketed(nil, tree))))
	}
	return dst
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
