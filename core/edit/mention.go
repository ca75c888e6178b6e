package edit

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

const annotatorPrefix = "Annotators."

// role is the way in which a mention is written.
type role int

const (
	defining  role = iota // before =, or after @annotator
	extending             // before +=
	using                 // in a pattern's brackets
	listing               // after @root, @capture or @export, or before an example's text
	keying                // as a key of an example's values
	labelling             // before the colon of [label:…], or as the name of a regular expression's group
	reading               // as a variable of an expression
	calling               // as a function of an expression
	prefixing             // after the "as" of an import
)

// mention is a name, a label or a variable at one place of the grammar.
type mention struct {
	role    role
	span    syntax.Span
	text    string
	rule    *syntax.Rule    // that holds it, if any
	pattern *syntax.Pattern // for using and labelling
}

func (d *Document) listMentions() []mention {
	var list []mention
	for i := range d.file.Rules {
		list = appendRule(list, &d.file.Rules[i])
	}
	return inOrder(append(list, d.header()...))
}

func inOrder(list []mention) []mention {
	slices.SortFunc(list, func(a, b mention) int { return cmp.Compare(a.span.Start, b.span.Start) })
	return list
}

func (d *Document) listHeader() []mention {
	var list []mention
	add := func(role role, w syntax.Word) { list = append(list, mention{role: role, span: w.Span, text: w.Text}) }
	for _, directive := range d.file.Directives {
		switch keyword := directive.Keyword; {
		case keyword == "root", keyword == "capture":
			add(listing, directive.Value)
		case keyword == "export":
			for _, name := range directive.Names {
				add(listing, name)
			}
		case keyword == "annotator":
			add(defining, directive.As)
		case keyword == "import" && directive.As.Text != "":
			add(prefixing, directive.As)
		}
	}
	for _, example := range d.file.Examples {
		if example.Root.Text != "" {
			add(listing, example.Root)
		}
		for _, key := range scanExpression(example.Want).keys {
			add(keying, key)
		}
	}
	return inOrder(list)
}

// mentionsNear returns the mentions in the header and in the rules whose text holds a word.
// In a large grammar that is far less work than listing all.
func (d *Document) mentionsNear(word string) []mention {
	list := slices.Clone(d.header())
	for i := range d.file.Rules {
		if r := &d.file.Rules[i]; strings.Contains(d.file.Text(r.Span), word) {
			list = appendRule(list, r)
		}
	}
	return inOrder(list)
}

// ruleAt returns the rule that holds a place, or nil.
func (d *Document) ruleAt(at int) *syntax.Rule {
	i, _ := slices.BinarySearchFunc(d.file.Rules, at, func(r syntax.Rule, at int) int { return cmp.Compare(r.Span.End, at) })
	if i == len(d.file.Rules) || at < d.file.Rules[i].Span.Start {
		return nil
	}
	return &d.file.Rules[i]
}

func appendRule(list []mention, r *syntax.Rule) []mention {
	if !r.Continued {
		head := mention{role: defining, span: r.Name.Span, text: r.Name.Text, rule: r}
		if r.Extend {
			head.role = extending
		}
		list = append(list, head)
	}
	r.Pattern.Walk(func(p *syntax.Pattern) {
		if p.Label != "" {
			list = append(list, mention{labelling, p.LabelSpan(), p.Label, r, p})
		}
		for _, name := range grammar.GroupNames(p) {
			for _, span := range groupSpans(p, name) {
				list = append(list, mention{labelling, span, name, r, p})
			}
		}
		if p.Kind == syntax.Name {
			list = append(list, mention{using, p.NameSpan(), p.Text, r, p})
		}
	})
	for _, text := range expressions(r) {
		found := scanExpression(text)
		for _, w := range found.variables {
			list = append(list, mention{role: reading, span: w.Span, text: w.Text, rule: r})
		}
		for _, w := range found.functions {
			list = append(list, mention{role: calling, span: w.Span, text: w.Text, rule: r})
		}
	}
	return list
}

// groupSpans returns where a regular expression gives a group a name.
func groupSpans(p *syntax.Pattern, name string) (spans []syntax.Span) {
	for _, at := range groupOpening.FindAllStringSubmatchIndex(p.Text, -1) {
		if start := p.Span.Start + 1; at[2] >= 0 && p.Text[at[2]:at[3]] == name {
			spans = append(spans, syntax.Span{Start: start + at[2], End: start + at[3]})
		}
	}
	return spans
}

// groupOpening also matches an escaped character, so that \( opens nothing.
var groupOpening = regexp.MustCompile(`\\.|\(\?P?<(\w+)>`)

// mentionAt returns the mention at the cursor, which may also be on its brackets.
func (d *Document) mentionAt(cursor int) (mention, bool) {
	near := d.header()
	if r := d.ruleAt(cursor); r != nil {
		near = inOrder(appendRule(nil, r))
	}
	for _, reach := range []int{0, 1} {
		for _, m := range near {
			if holds(m.span, cursor) || m.role <= using && holds(syntax.Span{Start: m.span.Start - reach, End: m.span.End + reach}, cursor) {
				return m, true
			}
		}
	}
	return mention{}, false
}

// children returns what a rule's expressions can see of its pattern: names and labelled
// groups. A named group stands there as a label on its regular expression.
func children(r *syntax.Rule) []*syntax.Pattern {
	var found []*syntax.Pattern
	var visit func(p *syntax.Pattern)
	visit = func(p *syntax.Pattern) {
		if p.Kind == syntax.Name || p.Kind == syntax.Labelled {
			found = append(found, p)
		}
		for _, name := range grammar.GroupNames(p) {
			found = append(found, &syntax.Pattern{Kind: syntax.Labelled, Span: p.Span, Label: name, Items: []syntax.Pattern{*p}})
		}
		for i := 0; i < len(p.Items) && !p.IsNegation(); i++ {
			visit(&p.Items[i])
		}
	}
	visit(&r.Pattern)
	return found
}

func variableOf(child *syntax.Pattern) string { return grammar.Variable(child.Label, child.Text) }

// thing is what mentions refer to. Two mentions of one thing give equal things.
type thing struct {
	kind   kind
	symbol int32        // of a non-terminal
	name   string       // of any other kind
	rule   *syntax.Rule // of a label that only its own line knows
}

type kind int

const (
	nonterminal kind = iota
	annotator        // or an undefined name
	label
	prefix
	builtin // a variable or a function
)

// thingOf resolves a mention.
func (d *compiled) thingOf(m mention) thing {
	switch m.role {
	case defining:
		if m.rule == nil {
			return thing{kind: annotator, name: m.text}
		}
	case extending:
		if symbol, ok := d.extended[m.rule]; ok {
			return thing{symbol: symbol}
		}
	case listing, keying:
		if symbol, ok := d.keyedSymbol(m); ok {
			return thing{symbol: symbol}
		}
		if named := d.thingNamed(m.text); named.kind == nonterminal || !d.labels()[m.text] || d.isAnnotator(named.name) {
			return named
		}
		return thing{kind: label, name: m.text}
	case labelling:
		return d.labelOf(m.rule, m.text)
	case reading:
		named := d.scopeOf(m.rule).children[m.text]
		if named == nil {
			return thing{kind: builtin, name: m.text}
		}
		if named[0].Label != "" {
			return d.labelOf(m.rule, named[0].Label)
		}
		return d.thingNamed(named[0].Text)
	case calling:
		return thing{kind: builtin, name: m.text}
	case prefixing:
		return thing{kind: prefix, name: m.text}
	}
	return d.thingNamed(m.text)
}

// keyedSymbol resolves a key of an example that gives an imported name without its prefix.
func (d *compiled) keyedSymbol(m mention) (int32, bool) {
	if m.role != keying || d.thingNamed(m.text).kind == nonterminal || d.isAnnotator(m.text) || d.labels()[m.text] ||
		slices.ContainsFunc(d.file.Directives, func(c syntax.Directive) bool { return c.Keyword == "capture" && c.As.Text == m.text }) {
		return 0, false
	}
	for symbol := range d.grammar.Symbols {
		if d.grammar.Symbols[symbol].Name == m.text && d.rules[int32(symbol)] != nil {
			return int32(symbol), true
		}
	}
	return 0, false
}

func (d *compiled) thingNamed(name string) thing { return d.thingIn(d.grammar.Main, name) }

// thingIn resolves a name in a pattern of a module.
func (d *compiled) thingIn(m *grammar.Module, name string) thing {
	if symbol := m.Lookup(name); d.rules[symbol] != nil {
		return thing{symbol: symbol}
	}
	return thing{kind: annotator, name: strings.TrimPrefix(name, annotatorPrefix)}
}

// labelOf makes one thing of a label on all lines if a capture or an example names it.
func (d *compiled) labelOf(r *syntax.Rule, name string) thing {
	if d.listedNames()[name] && d.thingOf(mention{role: listing, text: name}).kind == label {
		r = nil
	}
	return thing{kind: label, name: name, rule: r}
}

// namesWith returns the texts of the mentions that have one of the roles.
func (d *Document) namesWith(roles ...role) map[string]bool {
	names := map[string]bool{}
	for _, m := range d.mentions() {
		if slices.Contains(roles, m.role) {
			names[m.text] = true
		}
	}
	return names
}

// shortName returns what each mention of a thing ends in, or else the line that it is on.
func (d *compiled) shortName(t thing) string {
	if t.kind == nonterminal {
		return d.grammar.Symbols[t.symbol].Name
	}
	return t.name
}

// mentionsOf lists the mentions of a thing.
func (d *compiled) mentionsOf(t thing) []mention {
	var found []mention
	for _, m := range d.mentionsNear(d.shortName(t)) {
		if t.kind != prefix || m.role == prefixing {
			if d.thingOf(m) == t {
				found = append(found, m)
			}
		} else if d.isPrefixed(m, t.name) {
			found = append(found, m)
		}
	}
	return found
}

// isPrefixed reports whether a mention reaches into an import by its prefix.
func (d *Document) isPrefixed(m mention, prefix string) bool {
	return extending <= m.role && m.role <= keying &&
		strings.HasPrefix(strings.TrimPrefix(m.text, annotatorPrefix), prefix+".") && (m.role == extending || !d.ownNames()[m.text])
}
