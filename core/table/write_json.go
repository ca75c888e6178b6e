package table

import (
	"io"
	"strconv"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/text/quote"
)

// AppendJSON appends a row and its result as the format jsonl has them, without
// the line end. Trees can make it deeper than encoding/json accepts.
func AppendJSON(dst []byte, g *core.Grammar, row Row, result core.Result) []byte {
	e := newJSONEncoder(g, []string{`,"`})
	found := outcome{Status: result.Status, Message: result.Message, Matches: g.Scanned(result).Matches, full: result.Matches}
	return e.appendRow(dst, &row, []outcome{found})
}

type jsonEncoder struct {
	grammar  *core.Grammar
	captures []string // for each, its member up to the first item
	keys     []string // for each text, what its members start with: a comma, a quote and the column's name
	kept     []column
	plain    string // as much of the row's text as needs no escape
}

func newJSONEncoder(g *core.Grammar, keys []string) *jsonEncoder {
	captures := g.Captures()
	for i, name := range captures {
		captures[i] = string(append(appendKey(nil, i, name), '['))
	}
	return &jsonEncoder{grammar: g, captures: captures, keys: keys}
}

func newJSONWriter(j *job, w io.Writer) writer {
	return &streamWriter{w: w, encoders: func(input []string) encoder {
		e := newJSONEncoder(j.grammar, nil)
		e.kept = j.keptColumns(input)
		for text := range j.texts {
			key := quote.Append([]byte{','}, j.prefix(text, "_"))
			e.keys = append(e.keys, string(key[:len(key)-1]))
		}
		return func(out *output, row *Row, found []outcome) error {
			out.buf = append(e.appendRow(out.buf, row, found), '\n')
			return nil
		}
	}}
}

// keptColumns returns the columns that go under "fields".
func (j *job) keptColumns(input []string) (kept []column) {
	if j.KeepAll {
		return (&layout{job: j}).usual(input)
	}
	if len(j.Keep) == 0 {
		return nil
	}
	inputColumn, seen := j.inputFinder(input), map[string]bool{}
	for _, name := range j.Keep {
		at := inputColumn(name)
		if at >= 0 && at < len(j.columns) {
			name = j.columns[at]
		}
		if !seen[name] {
			kept, seen[name] = append(kept, carried(name, at)), true
		}
	}
	return kept
}

// newObjectWriter writes each line of a table as a flat object. A cell with
// several items is a list.
func newObjectWriter(l *layout, w io.Writer, head []byte) writer {
	return &streamWriter{w: w, head: head, encoders: func(input []string) encoder {
		columns := l.table(input)
		return l.byLine(func(dst []byte, ln *line) ([]byte, error) {
			dst = append(dst, '{')
			members := 0
			for i := range columns {
				c := &columns[i]
				if c.sparse && len(ln.values(c)) == 0 {
					continue
				}
				dst = appendKey(dst, members, c.name)
				members++
				if c.carries() {
					dst = appendCell(dst, ln.cell(c))
				} else {
					dst = l.grammar.AppendJSON(dst, oneValue(ln.values(c)))
				}
			}
			return append(dst, "}\n"...), nil
		})
	}}
}

// oneValue returns nil for no items, the only item, or else their list.
func oneValue(items []core.Value) core.Value {
	switch len(items) {
	case 0:
		return none
	case 1:
		return items[0]
	}
	return expr.List(items)
}

func (e *jsonEncoder) appendRow(dst []byte, row *Row, found []outcome) []byte {
	e.plain = quote.Plain(row.Text)
	dst = strconv.AppendInt(append(dst, `{"row":`...), int64(row.Number), 10)
	if row.File != "" {
		dst = quote.Append(append(dst, `,"file":`...), row.File)
	}
	for text, key := range e.keys {
		dst = e.appendText(append(append(dst, key...), `text":`...), row.text(text))
	}
	if len(e.kept) > 0 {
		dst = append(dst, `,"fields":{`...)
		for i := range e.kept {
			dst = appendCell(appendKey(dst, i, e.kept[i].name), row.cell(e.kept[i].input))
		}
		dst = append(dst, '}')
	}
	for text, key := range e.keys {
		dst = e.appendOutcome(dst, key, &found[text])
	}
	return append(dst, '}')
}

func (e *jsonEncoder) appendOutcome(dst []byte, key string, found *outcome) []byte {
	dst = append(append(append(append(dst, key...), `status":"`...), found.Status...), '"')
	if found.Message != "" {
		dst = quote.Append(append(append(dst, key...), `message":`...), found.Message)
	}
	dst = append(append(dst, key...), `matches":[`...)
	for i := range found.Matches {
		dst = e.openMatch(appendComma(dst, i), &found.Matches[i])
		if found.full != nil {
			dst = e.appendTrees(dst, &found.full[i])
		}
		dst = append(dst, '}')
	}
	dst = append(dst, ']')
	return found.appendJSON(dst, key)
}

// openMatch starts the object of a match, up to its captures.
func (e *jsonEncoder) openMatch(dst []byte, m *core.ScannedMatch) []byte {
	dst = e.appendConfidence(e.openFinding(dst, m.Start, m.End, m.Text, m.Value), m.Confidence)
	dst = append(dst, `,"captures":{`...)
	for index, member := range e.captures {
		dst = append(dst, member...)
		n := 0
		for k := range m.Captures {
			if c := &m.Captures[k]; c.Index == index {
				dst = append(e.openFinding(appendComma(dst, n), c.Start, c.End, c.Text, c.Value), '}')
				n++
			}
		}
		dst = append(dst, ']')
	}
	return append(dst, '}')
}

// appendTrees adds a match's count and trees, if it has them.
func (e *jsonEncoder) appendTrees(dst []byte, m *core.Match) []byte {
	if m.Count != "" {
		dst = quote.Append(append(dst, `,"count":`...), m.Count)
	}
	if len(m.Trees) > 0 {
		dst = append(dst, `,"trees":[`...)
		for i, tree := range m.Trees {
			dst = e.appendTree(appendComma(dst, i), tree)
		}
		dst = append(dst, ']')
	}
	return dst
}

// openFinding starts the object of a match or a capture.
func (e *jsonEncoder) openFinding(dst []byte, start, end int, text string, value core.Value) []byte {
	dst = e.appendText(append(appendSpan(append(dst, '{'), start, end), `,"text":`...), text)
	dst = append(dst, `,"value":`...)
	if value.Text() != "" {
		return e.appendText(dst, value.Text())
	}
	return e.grammar.AppendJSON(dst, value)
}

func (e *jsonEncoder) appendText(dst []byte, text string) []byte {
	if isSliceOf(text, e.plain) {
		return append(append(append(dst, '"'), text...), '"')
	}
	return quote.Append(dst, text)
}

func (e *jsonEncoder) appendConfidence(dst []byte, confidence float64) []byte {
	if dst = append(dst, `,"confidence":`...); confidence == 1 {
		return append(dst, '1')
	}
	return e.grammar.AppendJSON(dst, core.FloatValue(confidence))
}

func (e *jsonEncoder) appendTree(dst []byte, tree core.Tree) []byte {
	walk(tree, func(n *core.Node, first bool) {
		if !first {
			dst = append(dst, ',')
		}
		if dst = append(dst, '{'); n.Name != "" || !n.Leaf {
			dst = append(quote.Append(append(dst, `"name":`...), n.Name), ',')
		}
		if n.Leaf {
			dst = append(quote.Append(append(dst, `"text":`...), n.Text), ',')
			dst = append(appendSpan(dst, n.Start, n.End), '}')
		} else {
			dst = append(e.appendConfidence(appendSpan(dst, n.Start, n.End), n.Confidence), `,"children":[`...)
		}
	}, func() { dst = append(dst, "]}"...) })
	return dst
}

// walk enters each node, saying whether it is its parent's first child, and
// leaves each that is not a leaf. It climbs by parents, so depth costs nothing.
func walk(tree core.Tree, enter func(n *core.Node, first bool), leave func()) {
	open := -1
	for i := range tree {
		n := &tree[i]
		for ; open != n.Parent; open = tree[open].Parent {
			leave()
		}
		if enter(n, n.Parent == i-1); !n.Leaf {
			open = i
		}
	}
	for ; open >= 0; open = tree[open].Parent {
		leave()
	}
}

func appendSpan(dst []byte, start, end int) []byte {
	dst = strconv.AppendInt(append(dst, `"start":`...), int64(start), 10)
	return strconv.AppendInt(append(dst, `,"end":`...), int64(end), 10)
}

// appendComma goes before the i-th item of a list.
func appendComma(dst []byte, i int) []byte {
	if i > 0 {
		return append(dst, ',')
	}
	return dst
}

func appendKey(dst []byte, i int, key string) []byte {
	return append(quote.Append(appendComma(dst, i), key), ':')
}

func appendCell(dst []byte, cell Cell) []byte {
	switch {
	case cell.JSON && cell.Text == "":
		return append(dst, "null"...)
	case cell.JSON:
		return append(dst, cell.Text...)
	}
	return quote.Append(dst, cell.Text)
}
