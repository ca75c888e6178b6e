package edit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/load"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Inline plans to put the patterns of the name at an offset in place of each use of it, and to remove its rules.
func (w Workspace) Inline(ctx context.Context, offset int) (Plan, error) {
	f, c, err := w.refactoring(ctx)
	if err != nil {
		return Plan{}, err
	}
	at, ok := c.mentionAt(byteOffset(c.source, offset))
	if !ok || c.thingOf(at).kind != nonterminal {
		return Plan{}, errors.New("put the cursor on the name of a rule to inline it")
	}
	t := c.thingOf(at)
	if f.base.edits, err = c.inline(t); err != nil {
		return Plan{}, err
	}
	if c.grammar.Main.Exports(c.shortName(t)) {
		f.warnOfHidden()
	}
	return f.keepResults(ctx, unmoved)
}

// inlining is a name that gives way to its patterns.
type inlining struct {
	*compiled
	thing    thing
	name     string
	own      []*syntax.Rule
	text     string          // of all its patterns, as one
	body     *syntax.Pattern // the same
	captured bool            // by default, as a name in the root's rules
}

func (d *compiled) inline(t thing) (edits []replacement, err error) {
	in := inlining{compiled: d, thing: t, name: d.shortName(t), own: d.ownRules(t.symbol)}
	if in.own == nil {
		return nil, fmt.Errorf("[%s] has rules in an import, so it cannot be inlined here", in.name)
	}
	if t.symbol == d.grammar.Root {
		return nil, fmt.Errorf("[%s] is the root", in.name)
	}
	var texts []string
	for _, r := range in.own {
		texts, edits = append(texts, d.file.Text(r.Body)), append(edits, d.removal(r.Span))
	}
	in.text = strings.Join(texts, " | ")
	var ok bool
	if in.body, ok = d.parsePattern(in.text); !ok {
		return nil, fmt.Errorf("the patterns of [%s] cannot be joined into one", in.name)
	}
	in.captured = slices.ContainsFunc(d.grammar.Captures, func(c grammar.Capture) bool { return c.Symbol == t.symbol })
	var users []*syntax.Rule
	uses := map[*syntax.Rule][]*syntax.Pattern{}
	for _, m := range d.mentionsOf(t) {
		switch {
		case m.role == listing || m.role == keying:
			return nil, fmt.Errorf("line %d names [%s], and would have nothing to refer to", d.lineOf(m.span), in.name)
		case m.role != using:
		case slices.Contains(in.own, m.rule):
			return nil, fmt.Errorf("[%s] is recursive", in.name)
		default:
			if uses[m.rule] == nil {
				users = append(users, m.rule)
			}
			uses[m.rule] = append(uses[m.rule], m.pattern)
		}
	}
	if users == nil {
		return nil, fmt.Errorf("no rule of this grammar uses [%s]", in.name)
	}
	limit := cmp.Or(d.opts.MaxGrammarBytes, load.DefaultMaxGrammarBytes)
	size := len(d.source)
	for _, r := range users {
		size += len(uses[r]) * len(in.text)
	}
	if size > limit {
		return nil, fmt.Errorf("with [%s] inlined, the grammar would have about %d bytes, over the limit of %d (--max-grammar-bytes)", in.name, size, limit)
	}
	for _, r := range users {
		more, err := in.into(r, uses[r])
		if err != nil {
			return nil, fmt.Errorf("[%s] cannot be inlined on line %d: %w", in.name, d.lineOf(r.Span), err)
		}
		edits = append(edits, more...)
	}
	return edits, nil
}

// into returns the edits of one rule that uses the name.
func (in *inlining) into(r *syntax.Rule, uses []*syntax.Pattern) (edits []replacement, err error) {
	if in.captured && !slices.ContainsFunc(in.rules[in.grammar.Root], func(root *grammar.Rule) bool { return root.Syntax == r }) {
		return nil, errors.New("it is a column of the results, which only a label in the root's rules could keep")
	}
	if slices.ContainsFunc(in.own, func(own *syntax.Rule) bool { return own.Clauses() != "" }) {
		return in.asLines(r, uses)
	}
	s, unlabelled, own := in.scopeOf(r), in.unlabelledText(r, uses), children(&syntax.Rule{Pattern: *in.body})
	clash := slices.IndexFunc(own, func(child *syntax.Pattern) bool { return s.spells[variableOf(child)] })
	for _, use := range uses {
		text, label := unlabelled, use.Label
		if label == "" && (in.captured || s.reads[variableOf(use)]) && s.isChild[use] { // Its value is read or captured.
			label = in.name
		}
		if label != "" {
			if text, err = in.labelledText(label); err != nil {
				return nil, err
			}
		}
		if clash >= 0 && (label == "" || in.body.Kind != syntax.Name) {
			return nil, fmt.Errorf("its child %s would change what that line's expressions read", variableOf(own[clash]))
		}
		edits = append(edits, replacement{use.Span, text})
	}
	after, ok := in.parsePattern(replaced(in.source, r.Body, edits...))
	if ok && r.Value.Text == "" && r.Pattern.Kind != syntax.Name && canBeEmpty(in.body) && canBeLone(after) {
		return nil, errors.New("where it matches nothing, that line's value would be its other child's in place of its text")
	}
	return edits, nil
}

// unlabelledText returns what stands for the uses in a rule: the name's patterns, in brackets unless none of the uses needs them.
func (in *inlining) unlabelledText(r *syntax.Rule, uses []*syntax.Pattern) string {
	with := func(text string) string {
		edits := make([]replacement, len(uses))
		for i, use := range uses {
			edits[i] = replacement{use.Span, text}
		}
		return replaced(in.source, r.Body, edits...)
	}
	if bracketed := "(" + in.text + ")"; !in.samePattern(with(bracketed), with(in.text)) {
		return bracketed
	}
	return in.text
}

// labelledText returns what stands for a use whose value is kept under a label.
func (in *inlining) labelledText(label string) (string, error) {
	switch {
	case in.body.Kind == syntax.Name && in.body.Label == "" && in.body.Text != textName:
		return "[" + label + ":" + in.body.Text + "]", nil
	case canBeLone(in.body) || canBeEmpty(in.body):
		return "", errors.New("its value is used there, and is not always the text that a labelled group would give")
	}
	return "[" + label + ":(" + in.text + ")]", nil
}

// asLines puts the name's lines, with their clauses, in place of an alternative that is nothing but the name.
func (in *inlining) asLines(r *syntax.Rule, uses []*syntax.Pattern) ([]replacement, error) {
	all := alternativesOf(r.Pattern)
	at := slices.IndexFunc(all, func(a alternative) bool { return len(a) == 1 && a[0].Span == uses[0].Span && a[0].Label == "" })
	if at < 0 || len(uses) > 1 || r.Clauses() != "" || in.captured {
		return nil, errors.New("it has clauses, which need lines of their own; that works only where it is a whole alternative, " +
			"with no label or clause, and is not a column")
	}
	var lines []string
	if at > 0 {
		lines = append(lines, choiceOf(all[:at]).Spelled(in.source))
	}
	for _, own := range in.own {
		lines = append(lines, in.source[own.Body.Start:own.Span.End])
	}
	if at+1 < len(all) {
		lines = append(lines, choiceOf(all[at+1:]).Spelled(in.source))
	}
	head := strings.TrimRight(in.source[lineStart(in.source, r.Body.Start):r.Body.Start], " \t")
	indent := strings.Repeat(" ", max(0, utf8.RuneCountInString(head)-1))
	return []replacement{{r.Body, strings.Join(lines, "\n"+indent+"| ")}}, nil
}
