package learn

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// pageWidth is the most characters that a line should have, once it is aligned.
const pageWidth = 120

// page is a grammar that is being written.
type page struct {
	*learner
	comment string
	blocks  [][]line
	terms   []term // those that its lines use

	spelledRows []*row // the marked rows that have a line of their own
	labelled    []int  // the fields that some line has as a label
	plainRoot   bool   // the root names nothing but fields
}

// line is some alternatives of a rule that have the same clauses.
type line struct {
	name         string // with its brackets; "" in a comment
	alternatives []string
	clauses      string
}

func comment(text string) line { return line{clauses: "# " + text} }

func (p *page) add(block ...line) {
	if len(block) > 0 {
		p.blocks = append(p.blocks, block)
	}
}

func (p *page) use(terms ...term) string {
	p.terms = append(p.terms, terms...)
	return p.names.terms(terms)
}

// source returns the grammar, with some lines of examples, as espalier fmt would write it.
func (p *page) source(examples []string) string {
	var b strings.Builder
	b.WriteString(p.comment)
	if p.locale != "" {
		fmt.Fprintf(&b, "@locale %s\n", p.locale)
	}
	if p.characters {
		fmt.Fprintf(&b, "@tokenizer characters\n@skip `[\\s\\pZ%s]+`\n", p.oddSpaces)
	}
	var imports []string
	var shapes []line
	for _, t := range distinct(p.terms) {
		if t.class != nil && t.class.source != "" {
			imports = append(imports, fmt.Sprintf("@import %s as %s\n", t.class.source, p.names.own(t.class.prefix)))
		} else if t.shape != "" {
			shapes = append(shapes, line{name: p.names.ref(t.shape), alternatives: []string{"`" + t.pattern + "`"}})
		}
	}
	slices.Sort(imports)
	slices.SortFunc(shapes, func(a, b line) int { return strings.Compare(a.name, b.name) })
	b.WriteString(strings.Join(slices.Compact(imports), ""))
	if !p.capturesFields() {
		for _, f := range p.fields {
			if b.WriteString("@capture " + f.name); f.name != f.label {
				b.WriteString(" as " + syntax.Quote(f.label))
			}
			b.WriteByte('\n')
		}
	}
	for _, f := range p.labelled {
		name := p.fields[f].label
		if name != p.fields[f].name {
			name = syntax.Quote(name)
		}
		fmt.Fprintf(&b, "@capture %s as %s\n", p.names.label(f), name)
	}
	for _, block := range append(slices.Clip(p.blocks), shapes) {
		b.WriteByte('\n')
		writeBlock(&b, block)
	}
	b.WriteString("\n" + strings.Join(examples, "\n") + "\n")
	return syntax.Format(syntax.Parse(b.String(), syntax.DefaultMaxNesting))
}

// capturesFields reports whether the grammar needs no @capture, since its root names just the fields.
func (p *page) capturesFields() bool {
	return p.plainRoot && every(p.fields, func(f field) bool { return f.name == f.label })
}

func writeBlock(b *strings.Builder, block []line) {
	indent, previous := 0, ""
	for _, l := range block {
		indent = max(indent, width(l.name)+len(" = "))
	}
	for _, l := range block {
		if l.name == "" {
			b.WriteString(l.clauses + "\n")
			continue
		}
		for _, pattern := range wrap(l.alternatives, pageWidth-indent, width(l.clauses)) {
			if l.name == previous {
				b.WriteString("  | ")
			} else {
				b.WriteString(l.name + " = ")
			}
			b.WriteString(strings.TrimSpace(pattern+" "+l.clauses) + "\n")
			previous = l.name
		}
	}
}

func width(text string) int { return utf8.RuneCountInString(text) }

// wrap joins alternatives into patterns that fit the room beside their clauses. One that is too long
// by itself goes in round brackets, which let it run on.
func wrap(alternatives []string, room, clauses int) (patterns []string) {
	var short []string
	for _, a := range alternatives {
		if width(a)+1+clauses <= room || len(breakable(a)) == 1 {
			short = append(short, a)
		} else {
			patterns = append(patterns, "("+strings.Join(fill(breakable(a), " ", room-clauses-3), "\n")+")")
		}
	}
	return append(fill(short, " | ", room-1-clauses), patterns...)
}

// fill joins pieces into as few lines as fit the room.
func fill(pieces []string, between string, room int) (lines []string) {
	for _, piece := range pieces {
		if n := len(lines) - 1; n >= 0 && width(lines[n])+len(between)+width(piece) <= room {
			lines[n] += between + piece
		} else {
			lines = append(lines, piece)
		}
	}
	return lines
}

// breakable splits a pattern at the spaces that are outside its quotes and backticks, but keeps short groups whole.
func breakable(pattern string) (pieces []string) {
	const shortGroup = 60
	var quote byte
	from, depth := 0, 0
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case quote == '"' && c == '\\':
			i++
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '`':
			quote = c
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ' ' && (depth == 0 || i-from > shortGroup):
			pieces, from = append(pieces, pattern[from:i]), i+1
		}
	}
	return append(pieces, pattern[from:])
}
