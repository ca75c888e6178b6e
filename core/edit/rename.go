package edit

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/grammar"
	"github.com/espalier-ide/espalier/core/internal/syntax"
)

type renameable struct {
	extent
	Name string `json:"name"`
}

func (d *document) rename() (any, error) {
	m, ok := d.mentionAt()
	if !ok {
		return nil, errors.New("put the cursor on a name, a label or an import's prefix to rename it")
	}
	t := d.thingOf(m)
	old, err := d.ownName(t)
	if err != nil {
		return nil, err
	}
	name := strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(d.Name), "["), "]")
	switch {
	case d.Name == "":
		return renameable{d.ruler.extent(m.span), old}, nil
	case name == old:
		return d.changes(), nil
	case !syntax.IsName(name) || strings.HasPrefix(name+".", annotatorPrefix):
		return nil, fmt.Errorf("%q cannot be a name; use letters, digits, _, - and dots", name)
	}
	var edits []replacement
	switch t.kind {
	case label:
		edits, err = d.renameLabel(t, name)
	case prefix:
		edits, err = d.renamePrefix(t, name)
	default:
		edits, err = d.renameName(t, old, name)
	}
	if err != nil {
		return nil, err
	}
	return d.changes(edits...), nil
}

// ownName returns the name of a thing that this grammar may rename.
func (d *document) ownName(t thing) (string, error) {
	switch t.kind {
	case nonterminal:
		first := d.rulesOf(t.symbol)[0]
		if first.Module != d.grammar().Main {
			return "", fmt.Errorf("[%s] is defined in %s, so rename it there", first.Syntax.Name.Text, first.Module.Name)
		}
		return first.Syntax.Name.Text, nil
	case annotator:
		if d.isAnnotator(t.name) && !slices.ContainsFunc(d.mentionsOf(t), func(m mention) bool { return m.role == defining }) {
			return "", fmt.Errorf("[%s] is not defined by a line of this grammar, so it cannot be renamed here", t.name)
		}
	case builtin:
		return "", fmt.Errorf("%s is no child of this line, so it cannot be renamed", t.name)
	}
	return t.name, nil
}

// respell writes another name in place of a mention.
func respell(m mention, name string) replacement {
	if m.role == keying {
		name = mapKey(name)
	}
	return replacement{m.span, name}
}

func mapKey(name string) string {
	if isIdentifier(name) {
		return name
	}
	return strconv.Quote(name)
}

func (d *document) renameName(t thing, old, name string) ([]replacement, error) {
	if d.namesWith(defining, extending, using, listing, keying)[name] {
		return nil, fmt.Errorf("[%s] is already in use in this grammar; choose another name", name)
	}
	if t.kind == annotator && (d.isAnnotator(name) || d.thingNamed(name).kind == nonterminal) {
		return nil, fmt.Errorf("[%s] is already defined; choose another name", name)
	}
	was, now := grammar.Variable("", old), grammar.Variable("", name)
	var edits []replacement
	for _, m := range d.mentionsOf(t) {
		text := name
		if strings.HasPrefix(m.text, annotatorPrefix) {
			text = annotatorPrefix + name
		}
		switch {
		case m.role == reading && d.keepsVariable(m.rule, t, was, now):
			continue
		case m.role == reading:
			text = now
		case m.role == using && m.pattern.Label == "" && d.keepsVariable(m.rule, t, was, now):
			text = strings.TrimPrefix(was+":", ":") + text
		}
		edits = append(edits, respell(m, text))
	}
	return edits, nil
}

// keepsVariable reports whether a child's variable cannot follow its name, because
// it is shared or its new spelling is taken. A label then keeps the old one.
func (d *document) keepsVariable(r *syntax.Rule, t thing, was, now string) bool {
	if was == now {
		return false
	}
	return spells(r, now) || reads(r, was) && (!isIdentifier(now) || slices.ContainsFunc(children(r), func(child *syntax.Pattern) bool {
		variable := variableOf(child)
		return variable == now || variable == was && (child.Label != "" || d.thingNamed(child.Text) != t)
	}))
}

func (d *document) renameLabel(t thing, name string) ([]replacement, error) {
	was, now := grammar.Variable(t.name, ""), grammar.Variable(name, "")
	if t.rule == nil && (d.labels()[name] || d.isAnnotator(name) || d.thingNamed(name).kind == nonterminal) {
		return nil, fmt.Errorf("%s is already in use in this grammar; choose another label", name)
	}
	var edits []replacement
	for _, m := range d.mentionsOf(t) {
		text := name
		if m.role == reading {
			text = now
		}
		edits = append(edits, respell(m, text))
		if m.rule == nil || was == now {
			continue
		}
		if !isIdentifier(now) {
			return nil, fmt.Errorf("expressions could not name %s; choose a label that starts with a letter and is no keyword", name)
		}
		if childNamed(m.rule, now) != nil || spells(m.rule, now) {
			return nil, fmt.Errorf("line %d already uses %s; choose another label", d.lineOf(m.span), now)
		}
		if reads(m.rule, was) && slices.ContainsFunc(children(m.rule), func(c *syntax.Pattern) bool { return variableOf(c) == was && c.Label != t.name }) {
			return nil, fmt.Errorf("on line %d, %s also stands for a child without that label; label it first", d.lineOf(m.span), was)
		}
	}
	return edits, nil
}

func (d *document) renamePrefix(t thing, name string) ([]replacement, error) {
	for _, m := range d.mentions() {
		if m.role == prefixing && m.text == name || strings.HasPrefix(m.text, name+".") {
			return nil, fmt.Errorf("the prefix %s is already in use in this grammar; choose another", name)
		}
	}
	var edits []replacement
	for _, m := range d.mentionsOf(t) {
		bare := strings.TrimPrefix(m.text, annotatorPrefix)
		edits = append(edits, respell(m, strings.TrimSuffix(m.text, bare)+name+bare[len(t.name):]))
	}
	return edits, nil
}
