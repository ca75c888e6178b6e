package learn

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// names writes the parts of a grammar. A field's rule is named after its label, and any other name makes way.
type names struct {
	fields []field
	taken  map[string]bool
}

func newNames(fields []field) *names {
	// These mean something in a pattern, or in the expressions that are written.
	n := &names{fields: fields, taken: map[string]bool{"Break": true, "text": true, "true": true}}
	for i, f := range fields {
		name := strings.Map(func(r rune) rune {
			if r == '.' || !syntax.IsNameRune(r) {
				return '_'
			}
			return r
		}, f.label)
		for n.taken[name] || name != f.label && slices.ContainsFunc(fields, func(other field) bool { return other.label == name }) {
			name += "_"
		}
		fields[i].name, n.taken[name] = name, true
	}
	return n
}

// own returns a name for a rule that is no field.
func (n *names) own(name string) string {
	for n.taken[name] {
		name += "_"
	}
	return name
}

func (n *names) ref(name string) string { return "[" + n.own(name) + "]" }

func (n *names) field(f int) string { return "[" + n.fields[f].name + "]" }

// label returns a name under which a line can capture a field without its rule. It can name a regular expression's group too.
func (n *names) label(f int) string {
	if name := n.fields[f].name; chars.IsASCII(name) && !strings.Contains(name, "-") {
		return n.own("marked_" + name)
	}
	return n.own("marked" + strconv.Itoa(f+1))
}

func (n *names) wordOf(f int) string { return "[" + n.fields[f].name + ".word]" }

func (n *names) annotator(name string) string {
	if n.taken[name] {
		return "[Annotators." + name + "]"
	}
	return "[" + name + "]"
}

func (n *names) term(t term) string {
	switch {
	case t.class != nil && t.class.source == "":
		return n.annotator(t.class.name)
	case t.class != nil:
		return "[" + n.own(t.class.prefix) + "." + t.class.name + "]"
	case t.builtin != "":
		return n.annotator(t.builtin)
	case t.shape != "":
		return n.ref(t.shape)
	case t.pattern != "":
		return "`" + t.pattern + "`"
	case t.literal != "":
		return writeText(t.literal)
	}
	return "[*]"
}

// writeText writes a literal, or a long text as several, between which a line can be broken.
func writeText(text string) string {
	pieces := strings.FieldsFunc(text, isSpace)
	if strings.Contains(text, strings.Join(pieces, " ")) { // Under some tokenizers, a space matches only itself.
		pieces = fill(pieces, " ", 70)
	}
	return strings.Join(mapped(pieces, writeLiteral), " ")
}

func writeLiteral(text string) string {
	plain := func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsNumber(r) || strings.ContainsRune(".,:;/-&%$_=", r)
	}
	if strings.ContainsFunc(text, func(r rune) bool { return !plain(r) }) {
		return syntax.Quote(text)
	}
	return text
}

func (n *names) terms(terms []term) string { return strings.Join(mapped(terms, n.term), " ") }

func (n *names) elements(elements []element) string {
	return strings.Join(mapped(elements, n.element), " ")
}

func (n *names) element(e element) string {
	text := n.ref("Other")
	switch {
	case e.field >= 0:
		text = n.field(e.field)
	case len(e.group) == 1:
		text = n.element(e.group[0])
	case e.group != nil:
		text = "(" + n.elements(e.group) + ")"
	case e.literals != nil:
		text = oneOf(mapped(e.literals, n.term))
	}
	switch {
	case e.optional && e.repeated:
		return text + "*"
	case e.optional:
		return text + "?"
	case e.repeated:
		return text + "+"
	}
	return text
}

// oneOf writes a choice as one element.
func oneOf(choices []string) string {
	if len(choices) == 1 {
		return choices[0]
	}
	return "(" + strings.Join(choices, " | ") + ")"
}

// compareOptions puts literals first, in alphabetical order, and [*] last.
func compareOptions(a, b *option) int {
	rank := func(o *option) (int, string) {
		switch {
		case len(o.terms) == 1 && o.terms[0].literal != "":
			return 0, strings.ToLower(o.terms[0].literal)
		case len(o.terms) == 1 && o.terms[0] == term{}:
			return 2, ""
		}
		return 1, strconv.Itoa(9 - len(o.elements))
	}
	rankA, keyA := rank(a)
	rankB, keyB := rank(b)
	return cmp.Or(cmp.Compare(a.form, b.form), rankA-rankB, cmp.Compare(keyA, keyB))
}
