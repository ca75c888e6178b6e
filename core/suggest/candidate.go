package suggest

// An edit changes a line in place where it can. An imported line cannot be
// changed and NLTK's notation has no operators, so there it adds a line, which
// holds only the new reading and thus brings no ambiguity.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// change replaces some bytes of the main file.
type change struct {
	at   syntax.Span
	text string
}

// candidate is an edit that has yet to be verified.
type candidate struct {
	change
	title string
	needs string  // a folded word that every new reading holds, or ""
	odds  float64 // that its author wants it: 1 is usual
	doubt string

	// backed tells that the grammar or the rest of the row speaks for it, so that one row is evidence enough.
	backed bool
	// evident tells that its word is a form of one in the same line, and so belongs nowhere else.
	evident bool
	// names tells that it brings a name into a line, which can make a capture of it in any row.
	names bool
	// swaps tells that it adds another order of known parts.
	swaps bool
	// searches tells that it switches to search mode.
	searches bool

	question *question // unless nil, the change only borrows a value for its word
	moves    bool      // the word is known, so the edit is of no use unless labels answer the question
}

// newCandidate returns nil for no change.
func newCandidate(c change, title string, odds float64) *candidate {
	if c.text == "" {
		return nil
	}
	return &candidate{change: c, title: title, odds: odds}
}

// distrust lowers an edit's odds. The first reason is the one shown.
func (e *candidate) distrust(reason string) {
	e.odds *= 0.3
	if e.doubt == "" {
		e.doubt = reason
	}
}

// hasWordOf reports whether an edit is another way to deal with a suggestion's word.
func (e *candidate) hasWordOf(v *verified) bool { return e.needs != "" && e.needs == v.candidate.needs }

// need notes a literal that every new reading holds.
func (e *candidate) need(literal string) {
	e.needs, _, _ = strings.Cut(lattice.Fold(literal, false), " ")
}

func insertAt(at int, text string) change { return change{syntax.Span{Start: at, End: at}, text} }

// both joins two changes that do not overlap.
func (x *search) both(a, b change) change {
	if b.at.Start < a.at.Start {
		a, b = b, a
	}
	return change{syntax.Span{Start: a.at.Start, End: b.at.End}, a.text + x.file.Source[a.at.End:b.at.Start] + b.text}
}

func literal(text string) syntax.Pattern { return syntax.Pattern{Kind: syntax.Literal, Text: text} }

func sequence(items ...syntax.Pattern) syntax.Pattern {
	var flat []syntax.Pattern
	for _, item := range items {
		if item.Kind == syntax.Sequence {
			flat = append(flat, item.Items...)
		} else {
			flat = append(flat, item)
		}
	}
	if len(flat) == 1 {
		return flat[0]
	}
	return syntax.Pattern{Kind: syntax.Sequence, Items: flat}
}

// editable reports whether a line can be changed in place.
func (x *search) editable(rule *grammar.Rule) bool { return rule.Module == x.g.Main && !x.file.NLTK }

// isExtensible reports whether an edit can add to the name that a line defines.
func (x *search) isExtensible(rule *grammar.Rule) bool {
	return rule.Module == x.g.Main || x.nameOf[rule.LHS] != ""
}

func holds(p *syntax.Pattern, at int) bool { return p.Span.Start <= at && at < p.Span.End }

// partAt returns the index of the item that holds a byte, or -1.
func partAt(p *syntax.Pattern, at int) int {
	return slices.IndexFunc(p.Items, func(item syntax.Pattern) bool { return holds(&item, at) })
}

// enclosing returns the smallest part of a line that holds two bytes, and the part that it is in.
func enclosing(rule *grammar.Rule, a, b int) (p, parent *syntax.Pattern) {
	for p = &rule.Syntax.Pattern; ; {
		i := partAt(p, a)
		if i < 0 || !holds(&p.Items[i], b) {
			return p, parent
		}
		p, parent = &p.Items[i], p
	}
}

func alternativeAt(rule *grammar.Rule, at int) *syntax.Pattern {
	all := alternatives(&rule.Syntax.Pattern)
	return all[max(0, slices.IndexFunc(all, func(p *syntax.Pattern) bool { return holds(p, at) }))]
}

// variant adds a line like the alternative that holds a part, with something else for the part.
func (x *search) variant(rule *grammar.Rule, part *syntax.Pattern, with syntax.Pattern) change {
	return x.variantWith(rule, part, with, rule.Syntax.Clauses())
}

func (x *search) variantWith(rule *grammar.Rule, part *syntax.Pattern, with syntax.Pattern, clauses string) change {
	p := substituted(alternativeAt(rule, part.Span.Start), part, with)
	reachable := true
	p.Walk(func(item *syntax.Pattern) {
		if item.Kind != syntax.Name || rule.Module == x.g.Main {
			return
		}
		if symbol := rule.Module.Lookup(item.Text); symbol != grammar.None {
			item.Text, reachable = x.nameOf[symbol], reachable && x.nameOf[symbol] != ""
		}
	})
	if !reachable {
		return change{}
	}
	return x.newLine(rule, p, clauses)
}

// substituted returns a deep copy of p, with a copy of with in place of part.
func substituted(p, part *syntax.Pattern, with syntax.Pattern) syntax.Pattern {
	if p == part {
		return substituted(&with, nil, with)
	}
	clone := *p
	clone.Items = make([]syntax.Pattern, len(p.Items))
	for i := range p.Items {
		clone.Items[i] = substituted(&p.Items[i], part, with)
	}
	if p.Kind == syntax.Sequence {
		return sequence(clone.Items...)
	}
	return clone
}

// newLine adds a rule for the name of another: below it, or with += if that one is imported.
func (x *search) newLine(rule *grammar.Rule, p syntax.Pattern, clauses string) change {
	line, source := strings.TrimSpace(p.String()+" "+clauses), x.file.Source
	switch {
	case !x.isExtensible(rule):
		return change{}
	case rule.Module != x.g.Main:
		line = x.name(rule.LHS) + " += " + line
		if n := len(x.file.Rules); n > 0 {
			return x.lineBelow(x.file.Rules[n-1].Span.End, line)
		}
		return x.firstRule(line)
	case x.file.NLTK:
		return x.lineBelow(rule.Syntax.Span.End, nltkLine(rule.Syntax, p))
	}
	start := rule.Syntax.Span.Start
	head := strings.TrimPrefix(source[strings.LastIndexAny(source[:start], "\r\n")+1:rule.Syntax.Pattern.Span.Start], syntax.BOM)
	indent := uniseg.StringWidth(head[:max(strings.LastIndexAny(head, "=|"), 0)])
	return x.lineBelow(rule.Syntax.Span.End, strings.Repeat(" ", indent)+"| "+line)
}

// firstRule adds a line to a file that only imports. Its name would become the root, unless @root says otherwise.
func (x *search) firstRule(line string) change {
	directives, root := x.file.Directives, x.nameOf[x.g.Root]
	line = "\n" + line
	if !slices.ContainsFunc(directives, func(d syntax.Directive) bool { return d.Keyword == "root" }) {
		if root == "" {
			return change{}
		}
		line = "@root " + root + "\n" + line
	}
	return x.lineBelow(directives[len(directives)-1].Span.End, line)
}

func (x *search) lineBelow(at int, line string) change {
	source := x.file.Source
	for {
		at += strings.IndexAny(source[at:]+"\n", "\r\n")
		if !x.file.NLTK || !strings.HasSuffix(source[:at], `\`) || at == len(source) {
			return insertAt(at, syntax.WithLineEnds("\n"+line, x.file.LineEnd()))
		}
		at = len(source) - len(strings.TrimLeft(source[at:], "\r\n"))
	}
}

func nltkLine(like *syntax.Rule, p syntax.Pattern) string {
	parts := []string{like.Name.Text, "->"}
	p.Walk(func(item *syntax.Pattern) {
		switch {
		case item.Kind == syntax.Name:
			parts = append(parts, item.Text)
		case item.Kind != syntax.Literal:
		case strings.Contains(item.Text, `"`):
			parts = append(parts, "'"+item.Text+"'")
		default:
			parts = append(parts, `"`+item.Text+`"`)
		}
	})
	if like.Confidence < 1 {
		parts = append(parts, "["+strconv.FormatFloat(like.Confidence, 'f', -1, 64)+"]")
	}
	return strings.Join(parts, " ")
}

// spell returns some parts of a line for a title.
func spell(items ...syntax.Pattern) string {
	p := sequence(items...)
	switch text := p.String(); {
	case p.Kind == syntax.Literal:
		return code(p.Text)
	case p.Kind == syntax.Name || strings.Contains(text, "`"): // A regular expression has its own backticks.
		return text
	default:
		return code(text)
	}
}
