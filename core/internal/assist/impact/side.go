package impact

import (
	"hash/maphash"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// side is one of two grammars. Its hashes read no number of a symbol, rule or line, so they compare with the other's.
type side struct {
	*grammar.Grammar
	rules   []*rule   // those that the root reaches, through look-arounds too, in their order
	rulesOf [][]*rule // by symbol
	reached map[uint64]bool
	names   map[name]meaning

	needs           map[int32]*Need // by symbol
	depth, patterns int             // counted against their bounds
	folder          chars.Folder
}

// rule is a rule with the hashes of its parts.
type rule struct {
	*grammar.Rule
	head, pattern, expressions uint64 // head is all but the other two
}

type name struct {
	in   *grammar.Module
	text string
}

// meaning is a non-terminal, an annotator, or else [Break] or [Text].
type meaning struct {
	symbol    int32
	annotator annotate.Source
	hash      uint64
}

var seed = maphash.MakeSeed()

func hash[T comparable](v T) uint64 { return maphash.Comparable(seed, v) }

func mix(words ...uint64) (h uint64) {
	for _, word := range words {
		h = hash([2]uint64{h, word})
	}
	return h
}

func newSide(g *grammar.Grammar) *side {
	s := &side{Grammar: g, rulesOf: make([][]*rule, len(g.Symbols)), reached: map[uint64]bool{}, names: map[name]meaning{}, needs: map[int32]*Need{}}
	all := make([]rule, len(g.Rules))
	for i := range all {
		all[i].Rule = &g.Rules[i]
		s.rulesOf[all[i].LHS] = append(s.rulesOf[all[i].LHS], &all[i])
	}
	reached := s.reach()
	for i := range all {
		if r := &all[i]; reached[r.LHS] {
			r.head, r.pattern = s.hashHead(r), s.hashPattern(r, &r.Syntax.Pattern)
			for _, e := range expressionsOf(r) {
				r.expressions = mix(r.expressions, hashExpression(r, e))
			}
			s.rules, s.reached[s.hashSymbol(r.LHS)] = append(s.rules, r), true
		}
	}
	return s
}

// reach marks the root, and the non-terminals that it leads to.
func (s *side) reach() []bool {
	reached := make([]bool, len(s.Symbols))
	reached[s.Root] = true
	for todo := []int32{s.Root}; len(todo) > 0; todo = todo[1:] {
		for _, r := range s.rulesOf[todo[0]] {
			r.Syntax.Pattern.Walk(func(p *syntax.Pattern) {
				if p.Kind != syntax.Name {
					return
				}
				if symbol := s.meaning(r.Module, p.Text).symbol; symbol != grammar.None && !reached[symbol] {
					reached[symbol], todo = true, append(todo, symbol)
				}
			})
		}
	}
	return reached
}

func (s *side) meaning(in *grammar.Module, text string) meaning {
	m, known := s.names[name{in, text}]
	if known {
		return m
	}
	if m.symbol = in.Lookup(text); m.symbol != grammar.None {
		m.hash = s.hashSymbol(m.symbol)
	} else if m.annotator = in.Annotator(text); m.annotator != nil {
		m.hash = s.hashAnnotator(m.annotator)
	}
	s.names[name{in, text}] = m
	return m
}

// hashSymbol tells a symbol by its name and the file that defines it. The main file may have been renamed.
func (s *side) hashSymbol(symbol int32) uint64 {
	var file string
	if rules := s.rulesOf[symbol]; len(rules) > 0 && rules[0].Module != s.Main {
		file = rules[0].Module.Name
	}
	return hash([2]string{file, s.Symbols[symbol].Name})
}

// hashAnnotator tells a list by its address, which a cache keeps while the list is the same.
// A grammar is compiled anew each time, so it is told by its name, and compared apart.
func (s *side) hashAnnotator(source annotate.Source) (h uint64) {
	for _, part := range annotate.Parts(source) {
		if inner, ok := part.(*session.Annotator); ok {
			h = mix(h, hash(inner.Parser.Grammar().Main.Name))
		} else {
			h = mix(h, hash(part), hash(slices.IndexFunc(annotate.BuiltinNames(), func(name string) bool {
				builtin, _ := annotate.Builtin(name)
				return part == builtin
			})))
		}
	}
	return h
}

func (s *side) hashPattern(r *rule, p *syntax.Pattern) uint64 {
	h := mix(hash([3]int16{int16(p.Kind), p.Min, p.Max}), hash([2]string{p.Text, p.Label}))
	switch p.Kind {
	case syntax.Name:
		h = mix(h, s.meaning(r.Module, p.Text).hash)
	case syntax.Literal:
		t := r.Module.Literal(p)
		h = mix(h, hash([2]bool{t.Exact, t.Unaccented}))
	}
	for i := range p.Items {
		h = mix(h, s.hashPattern(r, &p.Items[i]))
	}
	return h
}

func (s *side) hashPatterns(r *rule, items []syntax.Pattern) []uint64 {
	return hashes(items, func(p syntax.Pattern) uint64 { return s.hashPattern(r, &p) })
}

// hashHead includes the labels, since a label on one child holds for all that share its slot.
func (s *side) hashHead(r *rule) uint64 {
	var labels uint64
	for _, slot := range r.Slots {
		if slot.Label != "" {
			labels += mix(hash([2]string{slot.Name, slot.Label}), hash(slot.Parts))
		}
	}
	return mix(s.hashSymbol(r.LHS), hash(r.Module == s.Main), hash(r.Syntax.Confidence), labels, hash([2]int{len(r.SpanChecks), len(r.ChildChecks)}))
}

func expressionsOf(r *rule) []grammar.Expression {
	all := slices.Concat(r.SpanChecks, r.ChildChecks)
	if r.Value != nil {
		all = append(all, *r.Value)
	}
	return all
}

// hashExpression includes what its names stand for, which the rule's pattern decides.
func hashExpression(r *rule, e grammar.Expression) uint64 {
	h := hash(e.Text)
	for _, source := range e.Sources {
		if source.Slot == grammar.None {
			h = mix(h, 0)
		} else {
			h = mix(h, hash([2]bool{r.Slots[source.Slot].List, r.Slots[source.Slot].Parts}))
		}
	}
	return h
}

func (s *side) hashCapture(c grammar.Capture) uint64 {
	h := mix(hash([2]string{c.Name, c.Label}), hash(c.Parent == grammar.None))
	if c.Symbol != grammar.None {
		symbol := &s.Symbols[c.Symbol]
		h = mix(h, s.hashSymbol(c.Symbol), hash([2]bool{symbol.Annotation, symbol.Free}))
		if symbol.Annotation && symbol.Live {
			h = mix(h, s.hashAnnotator(s.Terminals[symbol.Terminal].Source))
		}
	}
	return h
}

func hashes[T any](items []T, of func(T) uint64) []uint64 {
	all := make([]uint64, len(items))
	for i, item := range items {
		all[i] = of(item)
	}
	return all
}
