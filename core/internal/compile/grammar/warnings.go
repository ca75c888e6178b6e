package grammar

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// warn reports what is legal in the main file, but probably not meant.
func (c *compiler) warn(a *analysis) {
	m := c.Main
	used := c.usedSymbols()
	said := make([]uint8, len(c.Symbols)) // so that a name gets each warning once
	once := func(symbol int32, bit uint8) bool {
		first := said[symbol]&bit == 0
		said[symbol] |= bit
		return first
	}
	for i := range c.Rules {
		r := &c.Rules[i]
		if r.Module != m || r.Syntax.Broken {
			continue
		}
		name, at := c.Symbols[r.LHS].Name, r.Syntax.Name.Span
		switch {
		case !a.productive[r.LHS] && !c.patterns.gaveUp && once(r.LHS, 1):
			c.warnf(m, at, "unproductive", "[%s] can never match: each of its rules needs itself, or another name that cannot match; add a rule that ends the recursion", name)
		case a.productive[r.LHS] && used != nil && !used[r.LHS] && once(r.LHS, 1):
			c.warnf(m, at, "unused", "[%s] is never used, since the root [%s] does not reach it; use it in a rule, or name it in @root or @export", name, c.Symbols[c.Root].Name)
		}
		if a.onCycle[i] && once(r.LHS, 2) {
			c.warnf(m, r.Syntax.Span, "cycle", "[%s] can repeat here without consuming text, so a match that uses it has infinitely many trees; make each round consume something", name)
		}
		if a.rightRecursive[i] && once(r.LHS, 4) {
			c.noteRightRecursion(a, r)
		}
	}
	c.warnDuplicates()
	c.warnNoise()
	c.warnTraps()
}

// usedSymbols marks what the root and the exported names mention, productive or not. It returns nil
// while errors may hide a use.
func (c *compiler) usedSymbols() []bool {
	if HasErrors(c.problems) || c.opts.Root != "" {
		return nil
	}
	pairs := make([]pair, len(c.Moves))
	for i, m := range c.Moves {
		pairs[i] = pair{Key: c.Rules[c.States[m.From].Rule].LHS, Value: m.Symbol}
	}
	for _, l := range c.Lookarounds {
		for _, name := range l.names {
			pairs = append(pairs, pair{Key: l.guard + 1, Value: name})
		}
	}
	for i := 0; i < len(c.Rules) && len(c.Lookarounds) > 0; i++ {
		c.Rules[i].eachGuard(func(guard int32) { pairs = append(pairs, pair{Key: c.Rules[i].LHS, Value: guard}) })
	}
	mentions := work.Group(len(c.Symbols), pairs)
	used := make([]bool, len(c.Symbols))
	todo := append(c.exportedSymbols(), c.Root)
	for _, symbol := range todo {
		used[symbol] = true
	}
	for len(todo) > 0 {
		symbol := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		for _, s := range mentions.Of(symbol) {
			if !used[s] {
				used[s], todo = true, append(todo, s)
			}
		}
	}
	return used
}

// warnDuplicates finds an alternative that one name has twice, with no validator to tell them apart.
func (c *compiler) warnDuplicates() {
	m := c.Main
	if HasErrors(c.problems) {
		return
	}
	first := make(map[uint64]int, len(m.File.Rules))
	for i := range c.Rules {
		r := &c.Rules[i]
		if r.Module != m || len(r.Syntax.Ifs) > 0 {
			continue
		}
		check := func(p *syntax.Pattern, hash uint64) {
			earlier, seen := first[hash]
			if !seen {
				first[hash] = p.Span.Start
				return
			}
			if c.warnings < maxListed {
				line, _ := m.File.Position(earlier)
				c.warnf(m, p.Span, "duplicate", "[%s] already has %s, on line %d; remove one of the two", c.Symbols[r.LHS].Name, clip.Brief(p.String()), line)
			}
		}
		hash := mix(0, r.LHS)
		switch p := &r.Syntax.Pattern; {
		case r.Pattern == nil:
			for s := r.Start; s < r.End-1; s++ {
				hash = mix(hash, c.Out(s)[0].Symbol)
			}
			check(p, hash)
		case p.Kind == syntax.Choice:
			for j := range p.Items {
				check(&p.Items[j], c.hash(hash, &p.Items[j]))
			}
		default:
			check(p, c.hash(hash, p))
		}
	}
}

func (c *compiler) hash(hash uint64, p *syntax.Pattern) uint64 {
	if p.Kind >= syntax.Name {
		return mix(hash, c.leaf(c.Main, p))
	}
	for i := range p.Items {
		if p.Kind != syntax.Sequence {
			hash = mix(hash, -1)
		}
		hash = c.hash(hash, &p.Items[i])
	}
	if p.Kind != syntax.Sequence {
		hash = mix(hash, -2-int32(p.Kind))
	}
	if p.Kind == syntax.Repeat {
		hash = mix(mix(hash, int32(p.Min)), int32(p.Max))
	}
	return hash
}

func mix(hash uint64, n int32) uint64 {
	hash = (hash + uint64(uint32(n)) + 1) * 0x9E3779B97F4A7C15
	return hash ^ hash>>29
}

// warnNoise finds a root that only skips text before and after what it is looking for.
func (c *compiler) warnNoise() {
	if c.Settings.Search || c.Main.File.NLTK || HasErrors(c.problems) {
		return
	}
	var before, after *Rule
	for _, i := range c.RulesOf.Of(c.Root) {
		r := &c.Rules[i]
		if r.Module != c.Main {
			continue
		}
		choices := []syntax.Pattern{r.Syntax.Pattern}
		if choices[0].Kind == syntax.Choice {
			choices = choices[0].Items
		}
		for _, p := range choices {
			if p.Kind != syntax.Sequence || !slices.ContainsFunc(p.Items, func(item syntax.Pattern) bool { return !c.IsNoise(&item) }) {
				continue
			}
			if before == nil && c.IsNoise(&p.Items[0]) {
				before = r
			}
			if c.IsNoise(&p.Items[len(p.Items)-1]) {
				after = r
			}
		}
	}
	if before != nil && after != nil {
		c.warnf(c.Main, before.Syntax.Span, "noise", "[%s] spells out the noise around what it looks for; drop the noise and write @mode search, which is faster and finds every match", c.Symbols[c.Root].Name)
	}
}

// IsNoise reports whether a pattern of the main file matches any run of tokens, and nothing more.
func (g *Grammar) IsNoise(p *syntax.Pattern) bool {
	var open []int32
	var onlyAny func(m *Module, p *syntax.Pattern) bool
	repeats, wild := false, false
	onlyAny = func(m *Module, p *syntax.Pattern) bool {
		repeats, wild = repeats || p.Kind == syntax.Star || p.Kind == syntax.Plus || p.Max == syntax.Unbounded, wild || p.Kind == syntax.Any
		if p.Kind != syntax.Name {
			return (p.Kind < syntax.Name || p.Kind == syntax.Any) && !slices.ContainsFunc(p.Items, func(item syntax.Pattern) bool { return !onlyAny(m, &item) })
		}
		const maxNames = 4
		symbol := m.Lookup(p.Text)
		if slices.Contains(open, symbol) {
			repeats = true
			return true
		}
		if symbol == None || len(open) == maxNames {
			return false
		}
		open = append(open, symbol)
		defer func() { open = open[:len(open)-1] }()
		return !slices.ContainsFunc(g.RulesOf.Of(symbol), func(i int32) bool {
			r := &g.Rules[i]
			return len(r.Syntax.Ifs) > 0 || !onlyAny(r.Module, &r.Syntax.Pattern)
		})
	}
	return onlyAny(g.Main, p) && repeats && wild
}

// warnLexical finds an import that is written for a formal language's tokens or comments,
// which it does not get, since the main file decides how the text is split.
func (c *compiler) warnLexical() {
	for _, m := range c.order {
		if m.importer != c.Main || m.private {
			continue
		}
		lacks := func(d syntax.Directive) {
			c.warnf(c.Main, m.importedAt, "directive", "%s says %s, but its rules are read by this grammar's directives; add that line here", m.Name, d.String())
		}
		for _, d := range m.File.Directives {
			switch value := d.Value.Text; {
			case d.Keyword == "tokenizer" && (value == "code" || value == "characters") && c.Main.setting("tokenizer").Text == "" && value != c.Settings.Tokenizer:
				lacks(d)
			case d.Keyword == "skip" && len(c.Settings.Skip) == 0:
				lacks(d)
			}
		}
	}
}
