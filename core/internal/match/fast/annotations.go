package fast

// Numbers and words are read in place. Any other annotator, and any at all with another tokenizer
// than aggressive, runs over the tokenized row as it does for the general engine, when it is first needed.

import (
	"slices"
	"sort"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/annotate/scan"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
	"github.com/espalier-ide/espalier/core/internal/work"
)

var (
	digitBytes  = bytesWhere(func(c byte) bool { return chars.ByByte[c] == chars.Digit })
	letterBytes = bytesWhere(func(c byte) bool { return chars.ByByte[c] == chars.Letter })
	numberBytes = bytesWhere(scan.InNumber)
	firstBytes  = bytesWhere(func(c byte) bool { return digitBytes.has(c) || c == '.' })
)

// describeAnnotation is describe for an annotation.
func (p *Program) describeAnnotation(i int32) byteSet {
	t := &p.terminals[i]
	is := func(name string) bool {
		builtin, _ := annotate.Builtin(name)
		return p.simple && builtin == p.g.Terminals[i].Source
	}
	switch {
	case is("Decimal"):
		t.kind, t.holds = opDecimal, numberBytes
		return firstBytes
	case is("Integer"):
		t.kind, t.holds = opInteger, numberBytes
		return digitBytes
	case is("Digits"):
		t.kind = opDigits
		return digitBytes
	case is("Word"):
		t.kind = opLetters
		return letterBytes
	}
	t.kind, t.holds, p.annotated = opAnnotation, anyByte, append(p.annotated, i)
	return anyByte
}

// number is what starts at a place. An end is 0 if there is no such number.
type number struct {
	place                  int64
	integerEnd, decimalEnd int32
	integer                int64
	decimal                expr.Value
	steps                  int // of reading it
}

func (m *Machine) number(start int32) *number {
	n := &m.numbers[start&3]
	if n.place != m.base+int64(start) {
		m.readNumber(n, start)
	}
	return n
}

func (m *Machine) readNumber(n *number, start int32) {
	n.place, n.steps = m.base+int64(start), 0
	if value, end := scan.PlainAt(m.text, int(start)); end != 0 {
		n.integerEnd, n.decimalEnd, n.integer, n.decimal = int32(end), int32(end), value, expr.Float(float64(value))
		return
	}
	found, read := scan.NumberAt(m.text, int(start), m.split.Locale.DecimalComma)
	n.integerEnd, n.decimalEnd, n.steps = 0, 0, read/bytesPerStep
	if found.End == 0 || !m.cut(int(found.End)) {
		return
	}
	if found.Doubtful && !m.split.Locale.Stated() {
		m.giveUp()
	}
	if value, ok := found.Int(m.text); ok {
		n.integerEnd, n.integer = found.End, value
	}
	if found.IsShort() {
		n.decimalEnd, n.decimal = found.End, expr.Float(found.Float(m.text))
	} else if value := found.Value(m.text); value != nil {
		n.decimalEnd, n.decimal = found.End, expr.Of(value)
	}
}

func (m *Machine) digitsEnd(start int32) int32 {
	end := chars.Skip(m.text, int(start), chars.Digit)
	m.left -= (end - int(start)) / bytesPerStep
	if end == int(start) || !m.cut(end) {
		return 0
	}
	return int32(end)
}

// fragments returns the annotations of a terminal that start at a position of m.row or later.
func (m *Machine) fragments(terminal, from int32) []annotate.Fragment {
	all := m.finder.Found[m.runs[terminal].From:m.runs[terminal].To]
	return all[sort.Search(len(all), func(i int) bool { return all[i].From >= from }):]
}

// annotate runs the annotators once on a row, and reports whether work may go on.
func (m *Machine) annotate() bool {
	if m.annotatedRow != m.base && m.left >= 0 && m.tokenize() {
		m.annotatedRow, m.runs = m.base, work.Extend(m.runs, len(m.terminals))
		m.finder.Reset(&m.row)
		for _, t := range m.annotated {
			from := len(m.finder.Found)
			m.finder.Find(m.ctx, m.g.Terminals[t].Source)
			m.runs[t] = tokenize.Span{From: int32(from), To: int32(len(m.finder.Found))}
		}
		if m.meter.Err() != nil || m.row.Doubts.Any() {
			m.giveUp()
		}
	}
	return m.left >= 0
}

// annotationEnd returns the first end, past a given one, of an annotation at a position, or 0.
func (m *Machine) annotationEnd(terminal, at, past int32) (end int32) {
	if !m.annotate() {
		return 0
	}
	from := m.positionOf(at)
	for _, f := range m.fragments(terminal, from) {
		if f.From != from {
			break
		}
		m.left--
		if to := m.row.End[f.To]; to == end {
			m.giveUp() // It has several values.
		} else if to > past && (end == 0 || to < end) {
			end = to
		}
	}
	return end
}

// nextAnnotation returns the first byte from text[i] on at which an annotation starts that can begin a match, or the text's length.
func (m *Machine) nextAnnotation(i int) int {
	next := len(m.text)
	if m.annotate() {
		from, _ := slices.BinarySearch(m.row.Start, int32(i))
		for _, t := range m.openers {
			if later := m.fragments(t, int32(from)); len(later) > 0 {
				next = min(next, int(m.row.Start[later[0].From]))
			}
		}
	}
	return next
}

// annotationValue returns the value of an annotation that has been matched.
func (m *Machine) annotationValue(terminal, start, end int32) expr.Value {
	later := m.fragments(terminal, m.positionOf(m.skipBack(int(start))))
	i := slices.IndexFunc(later, func(f annotate.Fragment) bool { return m.row.End[f.To] == end })
	return expr.Of(m.finder.Value(m.g.Terminals[terminal].Source, later[i]))
}
