package edit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Renamable is a name, a label or an import's prefix that the document may rename.
type Renamable struct {
	Range
	Name string `json:"name"`
}

// PrepareRename returns what Rename would rename at an offset, or why it cannot.
func (d *Document) PrepareRename(ctx context.Context, offset int) (Renamable, error) {
	c, m, err := d.renamedAt(ctx, offset)
	if err != nil {
		return Renamable{}, err
	}
	name, err := c.ownName(c.thingOf(m))
	return Renamable{rangeIn(d.source, m.span), name}, err
}

// Rename returns the edits that give another name to what is at an offset. It
// refuses a name with which the grammar would mean something else.
func (d *Document) Rename(ctx context.Context, offset int, name string) ([]Edit, error) {
	c, m, err := d.renamedAt(ctx, offset)
	if err != nil {
		return nil, err
	}
	edits, err := c.rename(c.thingOf(m), bareName(name))
	return d.edits(edits...), err
}

// bareName takes the brackets from a name that somebody typed.
func bareName(typed string) string {
	return strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(typed), "["), "]")
}

func checkName(name string) error {
	if len(name) > corpus.MaxFieldBytes { // A name may become a field of labels.
		return fmt.Errorf("the name has %d bytes, and the limit is %d", len(name), corpus.MaxFieldBytes)
	}
	if !syntax.IsName(name) || strings.HasPrefix(name+".", annotatorPrefix) {
		return fmt.Errorf("%.80q cannot be a name; use letters, digits, _, - and dots", name)
	}
	return nil
}

func (d *Document) renamedAt(ctx context.Context, offset int) (*compiled, mention, error) {
	m, ok := d.mentionAt(byteOffset(d.source, offset))
	if !ok {
		return nil, m, errors.New("put the cursor on a name, a label or an import's prefix to rename it")
	}
	c, err := d.resolve(ctx)
	return c, m, err
}

func (d *compiled) rename(t thing, name string) ([]replacement, error) {
	old, err := d.ownName(t)
	if err := cmp.Or(err, checkName(name)); err != nil || name == old {
		return nil, err
	}
	switch t.kind {
	case label:
		return d.renameLabel(t, name)
	case prefix:
		return d.renamePrefix(t, name)
	}
	return d.renameName(t, old, name)
}

// ownName returns the name of a thing that this grammar may rename.
func (d *compiled) ownName(t thing) (string, error) {
	switch t.kind {
	case nonterminal:
		first := d.rules[t.symbol][0]
		if first.Module != d.grammar.Main {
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

// renameName changes the end of each mention, and so keeps an import's prefix.
func (d *compiled) renameName(t thing, old, name string) ([]replacement, error) {
	mentions, taken := d.mentionsOf(t), d.namesWith(defining, extending, using, listing, keying)
	for _, m := range mentions {
		spelled := strings.TrimPrefix(strings.TrimSuffix(m.text, old), annotatorPrefix) + name
		switch {
		case m.role == reading:
		case taken[spelled]:
			return nil, fmt.Errorf("[%s] is already in use in this grammar; choose another name", spelled)
		case t.kind == annotator && (d.isAnnotator(spelled) || d.thingNamed(spelled).kind == nonterminal):
			return nil, fmt.Errorf("[%s] is already defined; choose another name", spelled)
		}
	}
	was, now := grammar.Variable("", old), grammar.Variable("", name)
	var edits []replacement
	var rule *syntax.Rule
	keeps := false
	for _, m := range mentions {
		if m.rule != nil && m.rule != rule {
			rule, keeps = m.rule, d.keepsVariable(m.rule, t, was, now)
		}
		text := strings.TrimSuffix(m.text, old) + name
		switch {
		case m.role == reading && keeps:
			continue
		case m.role == reading:
			text = now
		case m.role == using && m.pattern.Label == "" && keeps && d.scopeOf(m.rule).isChild[m.pattern]:
			text = strings.TrimPrefix(was+":", ":") + text
		}
		edits = append(edits, respell(m, text))
	}
	return edits, nil
}

// keepsVariable reports whether a child's variable cannot follow its name, because
// it is shared or its new spelling is taken. A label then keeps the old one.
func (d *compiled) keepsVariable(r *syntax.Rule, t thing, was, now string) bool {
	if was == now {
		return false
	}
	s := d.scopeOf(r)
	shared := slices.ContainsFunc(s.children[was], func(child *syntax.Pattern) bool { return child.Label != "" || d.thingNamed(child.Text) != t })
	return s.spells[now] || s.reads[was] && (shared || !isIdentifier(now) || s.children[now] != nil)
}

func (d *compiled) renameLabel(t thing, name string) ([]replacement, error) {
	if t.rule == nil && (d.labels()[name] || d.isAnnotator(name) || d.thingNamed(name).kind == nonterminal) {
		return nil, fmt.Errorf("%s is already in use in this grammar; choose another label", name)
	}
	var edits []replacement
	var checked *syntax.Rule
	for _, m := range d.mentionsOf(t) {
		if m.rule != nil && m.rule != checked {
			if err := d.checkLabel(m.rule, t.name, name); err != nil {
				return nil, err
			}
			checked = m.rule
		}
		if m.role == labelling && m.pattern.Kind == syntax.Regexp && !groupName.MatchString(name) {
			return nil, fmt.Errorf("%s names a group of a regular expression, which takes only ASCII letters, digits and _", t.name)
		}
		if m.role == reading {
			edits = append(edits, respell(m, grammar.Variable(name, "")))
		} else {
			edits = append(edits, respell(m, name))
		}
	}
	return edits, nil
}

var groupName = regexp.MustCompile(`^\w+$`)

// checkLabel tells why a rule would mean something else with its label renamed.
func (d *compiled) checkLabel(r *syntax.Rule, old, name string) error {
	s, was, now := d.scopeOf(r), grammar.Variable(old, ""), grammar.Variable(name, "")
	switch {
	case was == now:
	case !isIdentifier(now):
		return fmt.Errorf("expressions could not name %s; choose a label that starts with a letter and is no keyword", name)
	case s.children[now] != nil || s.spells[now]:
		return fmt.Errorf("line %d already uses %s; choose another label", d.lineOf(r.Span), now)
	case s.reads[was] && slices.ContainsFunc(s.children[was], func(child *syntax.Pattern) bool { return child.Label != old }):
		return fmt.Errorf("on line %d, %s also stands for a child without that label; label it first", d.lineOf(r.Span), was)
	}
	return nil
}

func (d *compiled) renamePrefix(t thing, name string) ([]replacement, error) {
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
