package table

import (
	"io"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core"
)

// AppendJSON appends a row and its result as the format jsonl has them, without
// the line end. Trees can make it deeper than encoding/json accepts.
func AppendJSON(dst []byte, g *core.Grammar, row Row, result core.Result) []byte {
	e := jsonEncoder{grammar: g, captures: g.Captures()}
	return e.appendRow(dst, &row, &outcome{Result: result})
}

type jsonEncoder struct {
	grammar  *core.Grammar
	captures []string
	columns  []string
	keep     []int
}

func newJSONWriter(j *job, keep []int, w io.Writer) writer {
	e := &jsonEncoder{j.grammar, j.grammar.Captures(), j.columns, keep}
	return &streamWriter{w: w, encoders: func() encoder {
		return func(dst []byte, row *Row, found *outcome) []byte {
			return append(e.appendRow(dst, row, found), '\n')
		}
	}}
}

func (j *job) keptColumns() (keep []int, err error) {
	for _, name := range j.Keep {
		column, err := j.findColumn("keep", name)
		if err != nil {
			return nil, err
		}
		if column >= 0 && !slices.Contains(keep, column) {
			keep = append(keep, column)
		}
	}
	return keep, nil
}

// findColumn returns -1 for any name if the input is empty.
func (j *job) findColumn(option, name string) (int, error) {
	if len(j.columns) == 0 {
		return -1, nil
	}
	return findName(option, "column", j.columns, name)
}

func (e *jsonEncoder) appendRow(dst []byte, row *Row, found *outcome) []byte {
	dst = strconv.AppendInt(append(dst, `{"row":`...), int64(row.Number), 10)
	if row.File != "" {
		dst = appendString(append(dst, `,"file":`...), row.File)
	}
	dst = appendString(append(dst, `,"text":`...), row.Text)
	if len(e.keep) > 0 {
		dst = append(dst, `,"fields":{`...)
		for i, column := range e.keep {
			dst = appendCell(appendKey(dst, i, e.columns[column]), row.cell(column))
		}
		dst = append(dst, '}')
	}
	dst = append(append(append(dst, `,"status":"`...), found.Status...), '"')
	if found.Message != "" {
		dst = appendString(append(dst, `,"message":`...), found.Message)
	}
	dst = append(dst, `,"matches":[`...)
	for i := range found.Matches {
		dst = e.appendMatch(appendComma(dst, i), &found.Matches[i])
	}
	dst = append(dst, ']')
	if found.explanation != nil {
		dst = append(append(dst, `,"explain":`...), found.explanation...)
	}
	return append(dst, '}')
}

func (e *jsonEncoder) appendMatch(dst []byte, m *core.Match) []byte {
	dst = e.appendConfidence(e.openFinding(dst, m.Start, m.End, m.Text, m.Value), m.Confidence)
	dst = append(dst, `,"captures":{`...)
	for i, name := range e.captures {
		dst = append(appendKey(dst, i, name), '[')
		n := 0
		for k := range m.Captures {
			if c := &m.Captures[k]; c.Name == name {
				dst = append(e.openFinding(appendComma(dst, n), c.Start, c.End, c.Text, c.Value), '}')
				n++
			}
		}
		dst = append(dst, ']')
	}
	dst = append(dst, '}')
	if m.Count != "" {
		dst = appendString(append(dst, `,"count":`...), m.Count)
	}
	if len(m.Trees) > 0 {
		dst = append(dst, `,"trees":[`...)
		for i, tree := range m.Trees {
			dst = e.appendTree(appendComma(dst, i), tree)
		}
		dst = append(dst, ']')
	}
	return append(dst, '}')
}

// openFinding starts the object of a match or a capture.
func (e *jsonEncoder) openFinding(dst []byte, start, end int, text string, value any) []byte {
	dst = appendString(append(appendSpan(append(dst, '{'), start, end), `,"text":`...), text)
	return e.grammar.AppendValue(append(dst, `,"value":`...), value)
}

func (e *jsonEncoder) appendConfidence(dst []byte, confidence float64) []byte {
	if dst = append(dst, `,"confidence":`...); confidence == 1 {
		return append(dst, '1')
	}
	return e.grammar.AppendValue(dst, confidence)
}

func (e *jsonEncoder) appendTree(dst []byte, tree core.Tree) []byte {
	walk(tree, func(n *core.Node, first bool) {
		if !first {
			dst = append(dst, ',')
		}
		if dst = append(dst, '{'); n.Name != "" || !n.Leaf {
			dst = append(appendString(append(dst, `"name":`...), n.Name), ',')
		}
		if n.Leaf {
			dst = append(appendString(append(dst, `"text":`...), n.Text), ',')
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
	return append(appendString(appendComma(dst, i), key), ':')
}

func appendCell(dst []byte, cell Cell) []byte {
	switch {
	case cell == null:
		return append(dst, "null"...)
	case cell.JSON:
		return append(dst, cell.Text...)
	}
	return appendString(dst, cell.Text)
}

// appendString quotes text in the way that JSON, N-Triples and Turtle share. It
// also escapes the characters at which some readers of lines would end one.
func appendString(dst []byte, text string) []byte {
	dst = append(dst, '"')
	plain := 0
	for i := 0; i < len(text); {
		c, size := rune(text[i]), 1
		if c >= ' ' && c < 0x7F && c != '"' && c != '\\' {
			i++
			continue
		}
		if c >= utf8.RuneSelf {
			if c, size = utf8.DecodeRuneInString(text[i:]); size > 1 && c > 0x9F && c != '\u2028' && c != '\u2029' {
				i += size
				continue
			}
		}
		dst = appendEscape(append(dst, text[plain:i]...), c)
		i += size
		plain = i
	}
	return append(append(dst, text[plain:]...), '"')
}

const hexDigits = "0123456789ABCDEF"

func appendEscape(dst []byte, c rune) []byte {
	switch c {
	case '"', '\\':
		return append(dst, '\\', byte(c))
	case '\n':
		return append(dst, `\n`...)
	case '\r':
		return append(dst, `\r`...)
	case '\t':
		return append(dst, `\t`...)
	}
	return append(dst, '\\', 'u', hexDigits[c>>12&15], hexDigits[c>>8&15], hexDigits[c>>4&15], hexDigits[c&15])
}
