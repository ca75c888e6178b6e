package grammar

// A trap is a pattern that is legal, and does not do what it seems to say.
// Each warning here comes with what was probably meant.

import (
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/rex"
)

// checkBlank refuses a literal of white space, unless that is a token.
func (c *compiler) checkBlank(m *Module, p *syntax.Pattern) {
	if strings.TrimLeftFunc(p.Text, syntax.IsSpace) != "" || c.Settings.Characters {
		return
	}
	c.errorf(m, p.Span, "syntax", "a literal needs more than white space, which is skipped anyway; write !~ for a gap, [Break] for a line end, or use @tokenizer characters")
}

func (c *compiler) warnTraps() {
	if c.Main.File.NLTK || HasErrors(c.problems) {
		return
	}
	for i := range c.Rules {
		if r := &c.Rules[i]; r.Module == c.Main {
			c.findTraps(&r.Syntax.Pattern, nil)
			c.warnLooseTouch(&r.Syntax.Pattern)
		}
	}
}

// trap warns of a part of the main file. instead may be "".
func (c *compiler) trap(at syntax.Span, code, instead, format string, args ...any) {
	before := len(c.problems)
	if c.warnf(c.Main, at, code, format, args...); len(c.problems) > before {
		c.problems[before].Instead = instead
	}
}

// written returns a pattern of the main file as its author spells it.
func (c *compiler) written(p *syntax.Pattern) string { return p.Spelled(c.Main.File.Source) }

func (c *compiler) quote(p *syntax.Pattern) string { return clip.Brief(c.written(p)) }

// textFor returns the [Text] that stands for a repeated [*].
func (c *compiler) textFor(loop *syntax.Pattern) string {
	text := "[" + textName + "]"
	if !c.Main.mayBeText(textName) || c.Main.lookup(annotatorPrefix+textName).module != nil {
		text = "[" + annotatorPrefix + textName + "]"
	}
	if loop.IsOptional() {
		return text + "?"
	}
	return text
}

// findTraps looks at p and its parts. above holds the patterns around it.
func (c *compiler) findTraps(p *syntax.Pattern, above []*syntax.Pattern) {
	switch p.Kind {
	case syntax.Regexp:
		c.warnRegexp(p, above)
	case syntax.Optional:
		c.warnLazy(p)
	case syntax.Sequence:
		c.warnShadowed(p.Items)
	}
	if len(p.Items) > 0 && (p.Kind != syntax.Sequence || slices.ContainsFunc(p.Items, mayBeTrap)) {
		above = append(above, p)
		for i := range p.Items {
			c.findTraps(&p.Items[i], above)
		}
	}
}

func mayBeTrap(p syntax.Pattern) bool { return p.Kind == syntax.Regexp || len(p.Items) > 0 }

// warnLazy finds x+? and x*?, which in a regular expression would take as little as they can.
func (c *compiler) warnLazy(p *syntax.Pattern) {
	loop := &p.Items[0]
	if loop.Kind != syntax.Star && loop.Kind != syntax.Plus || loop.Span.Start != p.Span.Start {
		return
	}
	star := syntax.Pattern{Kind: syntax.Star, Items: loop.Items}
	if loop.Items[0].Kind == syntax.Any {
		c.trap(p.Span, "lazy", c.textFor(loop), "there are no lazy repeats: %s means [*]*, and takes as much as it can; write %s, which takes only what nothing else can", c.quote(p), c.textFor(loop))
		return
	}
	c.trap(p.Span, "lazy", c.written(&star), "there are no lazy repeats: %s means %s, and takes as much as it can; write that, and to stop early put !x inside the repeat", c.quote(p), c.quote(&star))
}

// warnRegexp finds an expression that needs white space at one of its ends, or that seems to match nothing.
func (c *compiler) warnRegexp(p *syntax.Pattern, above []*syntax.Pattern) {
	const code = "regexp"
	switch ends := rex.EndsOf(p.Text); {
	case !ends.Some:
		c.trap(p.Span, code, "", "%s never matches: a regular expression must take at least one token; to test a place, use ~, [Break], !x or <!x", c.quote(p))
	case c.Settings.Characters || ends.SolidStart && ends.SolidEnd:
		if ends.Empty && !mayBeAbsent(above) {
			instead := c.written(p) + "?"
			if len(above) > 0 && above[len(above)-1].Kind == syntax.Labelled && p.Span.Start == above[len(above)-1].LabelSpan().End+1 {
				instead = "(" + instead + ")"
			}
			c.trap(p.Span, code, instead, "%s never matches empty text, as no regular expression does; put ? after it if it may be absent, or else make it need a character, as + does", c.quote(p))
		}
	case ends.Solid:
		c.trap(p.Span, code, trimRegexp(p.Text), "%s never matches, since it starts or ends with white space, and a token does not; leave that out, and write !~ beside it to ask for a gap", c.quote(p))
	default:
		instead := "!~"
		if ends.Empty {
			instead = "()"
		} else if !ends.Blank {
			instead = "[" + breakName + "]"
		}
		if len(above) > 0 && above[len(above)-1].Kind > syntax.Choice {
			instead = "" // A repeat, a label or a ! would have to change too.
		}
		c.trap(p.Span, code, instead, "%s never matches, since white space lies between tokens and is skipped; write !~ for a gap, [Break] for a line end, or nothing", c.quote(p))
	}
}

// mayBeAbsent reports whether the part inside these patterns is one that the author has let be absent.
func mayBeAbsent(above []*syntax.Pattern) bool {
	for _, p := range slices.Backward(above) {
		if p.Kind != syntax.Labelled && p.Kind != syntax.Choice {
			return p.IsOptional() || p.IsNegation()
		}
	}
	return false
}

// trimRegexp returns an expression in backticks without the plain white space at its ends, or "" if that does not mend it.
func trimRegexp(expr string) string {
	for _, space := range []string{`\s+`, `\s`, ` +`, ` `} {
		if rest, ok := strings.CutPrefix(expr, space); ok && rex.EndsOf(rest).SolidStart {
			expr = rest
		}
		if rest, ok := strings.CutSuffix(expr, space); ok && rex.EndsOf(rest).SolidEnd {
			expr = rest
		}
	}
	if ends := rex.EndsOf(expr); !ends.SolidStart || !ends.SolidEnd {
		return ""
	}
	return "`" + expr + "`"
}

// warnShadowed finds an optional part beside a repeated [*] that always takes its text.
// The tree without the part has fewer rules, or else the longer first child.
func (c *compiler) warnShadowed(items []syntax.Pattern) {
	for i := range items {
		if !items[i].IsOptional() || c.anyLoop(&items[i]) != nil {
			continue
		}
		for _, j := range []int{i + 1, i - 1} {
			for j > i && j < len(items)-1 && items[j].IsOptional() && c.anyLoop(&items[j]) == nil {
				j++
			}
			if j < 0 || j == len(items) {
				continue
			}
			loop := c.anyLoop(&items[j])
			inPlace := loop != nil && items[j].Span.Start <= loop.Span.Start && loop.Span.End <= items[j].Span.End
			if loop == nil || inPlace && j > i && !c.needsRule(&items[i].Items[0]) {
				continue
			}
			if !slices.ContainsFunc(c.problems, func(p syntax.Problem) bool { return p.Span == loop.Span }) {
				line, _ := c.Main.File.Position(items[i].Span.Start)
				c.trap(loop.Span, "shadowed", c.textFor(loop), "%s also takes the text of %s on line %d, which is then left out; write %s, which takes only what nothing else can",
					c.quote(loop), c.quote(&items[i]), line, c.textFor(loop))
			}
		}
	}
}

// anyLoop returns the [*]+ or [*]* of the main file that is all of p, through labels and names of one rule, or nil.
func (c *compiler) anyLoop(p *syntax.Pattern) *syntax.Pattern {
	const maxLayers = 8
	for range maxLayers {
		switch p.Kind {
		case syntax.Star, syntax.Plus:
			if p.Items[0].Kind == syntax.Any {
				return p
			}
			return nil
		case syntax.Labelled:
			p = &p.Items[0]
		case syntax.Name:
			symbol, defined := c.Main.defined[p.Text]
			if !defined || len(c.RulesOf.Of(symbol)) != 1 {
				return nil
			}
			r := &c.Rules[c.RulesOf.Of(symbol)[0]]
			if r.Module != c.Main || len(r.Syntax.Ifs) > 0 {
				return nil
			}
			p = &r.Syntax.Pattern
		default:
			return nil
		}
	}
	return nil
}

// needsRule reports whether every match of p has a non-terminal.
func (c *compiler) needsRule(p *syntax.Pattern) bool {
	needs := func(item syntax.Pattern) bool { return c.needsRule(&item) }
	switch {
	case p.Kind == syntax.Name:
		return c.Main.lookup(p.Text).symbol != None
	case p.IsOptional() || p.IsNegation():
		return false
	case p.Kind == syntax.Choice:
		return !slices.ContainsFunc(p.Items, func(item syntax.Pattern) bool { return !needs(item) })
	}
	return slices.ContainsFunc(p.Items, needs)
}

// warnLooseTouch finds a ~ beside an optional part at either end of a rule.
// Where the part is absent, the ~ ties the match to whatever lies outside it.
func (c *compiler) warnLooseTouch(p *syntax.Pattern) {
	if p.Kind == syntax.Choice {
		for i := range p.Items {
			c.warnLooseTouch(&p.Items[i])
		}
	}
	n := len(p.Items)
	if p.Kind != syntax.Sequence || n < 3 {
		return
	}
	warn := func(pair []syntax.Pattern, optional int, side string) {
		part := pair[optional]
		if !part.IsOptional() || pair[1-optional].Kind != syntax.Touch {
			return
		}
		joined := slices.Clone(pair)
		if part.Kind == syntax.Optional {
			joined[optional] = part.Items[0]
		} else if joined[optional].Min = 1; part.Kind == syntax.Star {
			joined[optional].Kind = syntax.Plus
		}
		meant := syntax.Pattern{Kind: syntax.Optional, Items: []syntax.Pattern{{Kind: syntax.Sequence, Items: joined}}}
		c.trap(syntax.Span{Start: pair[0].Span.Start, End: pair[1].Span.End}, "touch", c.written(&meant),
			"this ~ also holds where %s is absent, and then forbids white space %s the match; write %s", c.quote(&part), side, c.quote(&meant))
	}
	warn(p.Items[:2], 0, "before")
	warn(p.Items[n-2:], 1, "after")
}
