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

type knownNumber struct {
	place int64
	scan.Number
	reach int32 // the bytes that were read for it
}

// number returns the number that starts at text[start]. Its End is 0 if there is none.
func (m *Machine) number(start int32) scan.Number {
	known := &m.numbers[start&3]
	if known.place != m.base+int64(start) {
		known.place = m.base + int64(start)
		known.Number, known.reach = scan.NumberAt(m.text, int(start), m.split.Locale.DecimalComma)
		if known.End != 0 && !m.cut(int(known.End)) {
			known.End = 0
		}
		if known.Doubtful && !m.split.Locale.Stated() {
			m.giveUp()
		}
	}
	m.left -= int(known.reach) / bytesPerStep
	return known.Number
}

func (m *Machine) numberEnd(kind opKind, start int32) int32 {
	n := m.number(start)
	if n.End == 0 || kind == opInteger && !n.IsInt(m.text) || kind == opDecimal && !n.IsHeld(m.text) {
		return 0
	}
	return n.End
}

func (m *Machine) digitsEnd(start int32) int32 {
	end := chars.Skip(m.text, int(start), chars.Digit)
	if m.left -= (end - int(start)) / bytesPerStep; end == int(start) || !m.cut(end) {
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
func (m *Machine) annotationValue(o *op, start, end int32) expr.Value {
	switch o.kind {
	case opInteger:
		n, _ := m.number(start).Int(m.text)
		return expr.Int64(n)
	case opDecimal:
		n := m.number(start)
		if n.IsShort() {
			return expr.Float(n.Float(m.text))
		}
		return expr.Of(n.Value(m.text))
	default:
		for _, f := range m.fragments(o.terminal, m.positionOf(m.skipBack(int(start)))) {
			if m.row.End[f.To] == end {
				return expr.Of(m.finder.Value(m.g.Terminals[o.terminal].Source, f))
			}
		}
	}
	return expr.Value{}
}
