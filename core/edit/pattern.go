package edit

// Questions about patterns, which the quick fixes and the refactorings share.

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// alternative is a sequence of patterns.
type alternative []syntax.Pattern

func alternativesOf(p syntax.Pattern) []alternative {
	switch p.Kind {
	case syntax.Choice:
		var all []alternative
		for _, item := range p.Items {
			all = append(all, alternativesOf(item)...)
		}
		return all
	case syntax.Sequence:
		return []alternative{p.Items}
	}
	return []alternative{{p}}
}

func (a alternative) pattern() syntax.Pattern {
	if len(a) == 1 {
		return a[0]
	}
	return syntax.Pattern{Kind: syntax.Sequence, Items: a}
}

func (a alternative) hasPrefix(prefix alternative) bool {
	return len(a) >= len(prefix) && a[:len(prefix)].pattern().String() == prefix.pattern().String()
}

func choiceOf(alternatives []alternative) syntax.Pattern {
	choice := syntax.Pattern{Kind: syntax.Choice}
	for _, a := range alternatives {
		choice.Items = append(choice.Items, a.pattern())
	}
	if len(choice.Items) == 1 {
		return choice.Items[0]
	}
	return choice
}

func usesName(p syntax.Pattern, name string) (found bool) {
	p.Walk(func(part *syntax.Pattern) { found = found || part.Kind == syntax.Name && part.Text == name })
	return found
}

// canBeEmpty reports whether a pattern can match with no children.
func canBeEmpty(p *syntax.Pattern) bool {
	empty := func(item syntax.Pattern) bool { return canBeEmpty(&item) }
	switch {
	case p.IsOptional(), p.IsNegation(), p.Kind == syntax.Touch:
		return true
	case p.Kind == syntax.Choice:
		return slices.ContainsFunc(p.Items, empty)
	case p.Kind < syntax.Name:
		return !slices.ContainsFunc(p.Items, func(item syntax.Pattern) bool { return !empty(item) })
	}
	return p.Kind == syntax.Name && p.Text == breakName
}

// canBeLone reports whether a pattern's only child can be a name. A rule without => then has that child's value, and not its text.
func canBeLone(p *syntax.Pattern) bool {
	if p.Kind == syntax.Name || p.IsNegation() {
		return p.Kind == syntax.Name && p.Text != breakName
	}
	needed := slices.DeleteFunc(slices.Clone(p.Items), func(item syntax.Pattern) bool { return p.Kind != syntax.Sequence || canBeEmpty(&item) })
	if len(needed) > 0 {
		return len(needed) == 1 && canBeLone(&needed[0])
	}
	return slices.ContainsFunc(p.Items, func(item syntax.Pattern) bool { return canBeLone(&item) })
}

// pathTo returns the patterns from p down to the first that is wanted, or nil.
func pathTo(p *syntax.Pattern, wanted func(*syntax.Pattern) bool) []*syntax.Pattern {
	if wanted(p) {
		return []*syntax.Pattern{p}
	}
	for i := range p.Items {
		if below := pathTo(&p.Items[i], wanted); below != nil {
			return append([]*syntax.Pattern{p}, below...)
		}
	}
	return nil
}

// parsePattern reads a text that must be one pattern and no more.
func (d *Document) parsePattern(text string) (*syntax.Pattern, bool) {
	const head = "[_] = "
	file := syntax.Parse(head+text, d.opts.MaxNesting)
	if _, bad := file.FirstError(); bad || len(file.Rules) != 1 || file.Rules[0].Body.End != len(head+text) {
		return nil, false
	}
	return &file.Rules[0].Pattern, true
}

// flattened returns a pattern without the brackets that change nothing.
func flattened(p syntax.Pattern) syntax.Pattern {
	items := p.Items
	p.Items = nil
	for _, item := range items {
		if item = flattened(item); item.Kind == p.Kind && p.Kind <= syntax.Choice {
			p.Items = append(p.Items, item.Items...)
		} else {
			p.Items = append(p.Items, item)
		}
	}
	return p
}

// samePattern reports whether two texts are patterns that differ at most in such brackets.
func (d *Document) samePattern(a, b string) bool {
	p, ok := d.parsePattern(a)
	q, also := d.parsePattern(b)
	return ok && also && flattened(*p).String() == flattened(*q).String()
}
