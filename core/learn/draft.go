package learn

// A draft is a grammar of one fixed form, each of whose alternatives has a cost, the negative logarithm of its confidence:
//
//	[Record] = order | order | … | [Part]+
//	[Part]   = cue [F] | [F] sign [G] | [F] | … | [Other]
//	[F]      = whole | [F.word]+ | head [F.word]* | [F.word]+ tail
//	[F.word] = word | …
//	[Other]  = word | … | [*]
//
// It is matched against the engine's own fragments, so that it reads a row as the written grammar will.

import (
	"cmp"
	"math"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/lattice"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// term is something that matches some tokens. The zero term matches any one.
type term struct {
	literal string
	pattern string // a regular expression
	shape   string // the name under which the grammar defines the pattern, if it does
	builtin string // the annotator that matches what the pattern does, if one does
	class   *class
}

// element is a part of an order: a field, a group, one of some literals, or else [Other].
type element struct {
	field              int // or -1
	group              []element
	literals           []term
	optional, repeated bool
}

func (e element) isOther() bool { return e.field < 0 && e.group == nil && e.literals == nil }

func literalElement(terms ...term) element { return element{field: -1, literals: terms} }

type form uint8

const (
	wholeForm form = iota
	headForm
	tailForm
	loopForm
	wordForm
	otherForm
	literalForm // no alternative, but a literal in a part or an order
	partForm
	orderForm
	catchAllForm
)

// option is one alternative of a rule.
type option struct {
	id       int32
	form     form
	field    int // or -1
	terms    []term
	elements []element
	text     string // the terms or elements, as written

	cost        float64 // removed if the grammar lacks it
	floor       float64 // the least cost
	rules       float64 // what its rules add to that, to settle ties
	tie         *option // the option whose cost it shares while they are fitted; maybe itself
	kept, fixed bool    // it may not be removed; its cost may not change
	onlyIn      *row    // the one row that has its word, which must be read without it while costs are fitted
}

var removed = math.Inf(1)

func (o *option) live() bool { return o.cost < removed }

// rule names the rule that an option belongs to.
type rule struct {
	form  form
	field int
}

func (o *option) rule() rule {
	switch o.form {
	case headForm, tailForm, loopForm:
		return rule{wholeForm, o.field}
	case catchAllForm:
		return rule{orderForm, -1}
	}
	return rule{o.form, o.field}
}

type optionName struct {
	form  form
	field int
	text  string
}

type draft struct {
	*learner
	options   []*option
	byName    map[optionName]*option
	examples  []*example
	long      []bool  // by field: whether it has many words
	hiding    bool    // whether option.onlyIn applies
	extraCost float64 // of a mark that should not be there. With that of a missing one it makes 2.
	machine
}

// example is a row with the fragments that the draft's options match in it.
type example struct {
	*row
	weight       float64
	edges        []edge
	first        []int32 // by token: its first edge
	starts, ends []int   // by position: the field whose mark starts or ends there, or -1
	reading
}

// edge is a match of an option's terms. A token's edges that have the same form, field and end are rivals, and adjacent.
type edge struct {
	option, to int32
	field      int16
	rivals     int16 // in the first of them: how many they are
	form       form
	right      bool // it agrees with the row's marks
}

func (d *draft) add(o option) *option {
	if o.text = d.names.terms(o.terms); o.elements != nil {
		o.text = d.names.elements(o.elements)
	}
	name := optionName{o.form, o.field, o.text}
	if known := d.byName[name]; known != nil {
		return known
	}
	o.id, o.tie = int32(len(d.options)), &o
	if o.form != literalForm {
		o.rules = ruleCost
	}
	for _, t := range o.terms {
		if t.shape != "" {
			o.rules += ruleCost
		} else if t.class != nil && t.class.source != "" {
			o.rules += 3 * ruleCost // about
		}
	}
	d.options, d.byName[name] = append(d.options, &o), &o
	eachElement(o.elements, func(e element) {
		for _, t := range e.literals {
			d.literalOption(t)
		}
	})
	return &o
}

func (d *draft) literalOption(t term) *option {
	return d.add(option{form: literalForm, field: -1, terms: []term{t}, kept: true, fixed: true})
}

func eachElement(elements []element, visit func(element)) {
	for _, e := range elements {
		visit(e)
		eachElement(e.group, visit)
	}
}

func (d *draft) liveOptions() []*option { return filtered(d.options, (*option).live) }

// link finds the edges of some options in each example.
func (d *draft) link(options []*option) {
	numbers, terminals := numbering[term]{}, []lattice.Terminal{}
	var starting [][]*option // by terminal
	sequences := make([][]int32, len(d.options))
	for _, o := range options {
		for _, t := range o.terms {
			if sequences[o.id] = append(sequences[o.id], numbers.of(t)); len(numbers) > len(terminals) {
				terminals, starting = append(terminals, t.terminal()), append(starting, nil)
			}
		}
		if o.terms != nil {
			starting[sequences[o.id][0]] = append(starting[sequences[o.id][0]], o)
		}
	}
	config := lattice.Config{Terminals: terminals}
	if d.characters {
		config.Tokenizer, _ = tokenize.Builtin("characters")
	}
	lexer, err := lattice.New(config)
	d.meter.Fail(err)
	for _, x := range d.examples {
		if !d.spend(50 * len(x.tokens)) {
			return
		}
		fragments := d.fragments(lexer, x.row, numbers)
		x.edges, x.first = x.edges[:0], x.first[:0]
		var extend func(o *option, rest []int32, tokens span)
		extend = func(o *option, rest []int32, tokens span) {
			if len(rest) == 0 {
				x.edges = append(x.edges, edge{o.id, int32(tokens.to), int16(o.field), 0, o.form, x.agrees(o, tokens)})
				return
			}
			for _, f := range fragments[tokens.to] {
				if f.terminal == rest[0] {
					extend(o, rest[1:], span{tokens.from, f.to})
				}
			}
		}
		for from := range x.tokens {
			x.first = append(x.first, int32(len(x.edges)))
			for _, f := range fragments[from] {
				for _, o := range starting[f.terminal] {
					extend(o, sequences[o.id][1:], span{from, f.to})
				}
			}
			slices.SortFunc(x.edges[x.first[from]:], func(a, b edge) int {
				return cmp.Compare(a.key()<<20|int64(a.option), b.key()<<20|int64(b.option))
			})
			countRivals(x.edges[x.first[from]:])
		}
		x.first = append(x.first, int32(len(x.edges)), int32(len(x.edges)))
	}
}

func (e edge) key() int64 { return int64(e.form)<<36 | int64(e.field+1)<<24 | int64(e.to) }

func countRivals(edges []edge) {
	for i := len(edges) - 1; i >= 0; i-- {
		if edges[i].rivals = 1; i+1 < len(edges) && edges[i].key() == edges[i+1].key() && edges[i].form != literalForm {
			edges[i].rivals += edges[i+1].rivals
		}
	}
}

func (t term) terminal() lattice.Terminal {
	switch {
	case t.class != nil:
		return lattice.Terminal{Kind: lattice.Crossing} // which plain text never has
	case t.literal != "":
		return lattice.Terminal{Kind: lattice.Literal, Text: t.literal}
	case t.pattern != "":
		return lattice.Terminal{Kind: lattice.Regexp, Text: t.pattern}
	}
	return lattice.Terminal{Kind: lattice.Any}
}

type fragment struct {
	terminal int32
	to       int
}

// fragments returns, by position, the terms that match from there.
func (d *draft) fragments(lexer *lattice.Lexer, r *row, numbers numbering[term]) [][]fragment {
	found := make([][]fragment, len(r.tokens)+1)
	l := &d.lattice
	if err := lexer.Build(d.ctx, r.text, l, d.rowMeter()); err != nil {
		d.meter.Fail(err)
		return found
	}
	for _, e := range l.Edges {
		tokens, exact := span{int(e.From), int(e.To)}, true
		if d.characters { // where the lattice has tokens of white space too
			tokens, exact = r.cover(span{int(l.Start[e.From]), int(l.End[e.To])})
		}
		if exact {
			found[tokens.from] = append(found[tokens.from], fragment{e.Terminal, tokens.to})
		}
	}
	for _, k := range r.known {
		if terminal, used := numbers[term{class: k.class}]; used {
			found[k.from] = append(found[k.from], fragment{terminal, k.to})
		}
	}
	return found
}

// agrees reports whether a reading that has the row's marks could use an option for some tokens.
func (x *example) agrees(o *option, tokens span) bool {
	i, _ := slices.BinarySearchFunc(x.marks, tokens.from+1, func(m mark, at int) int { return m.to - at })
	if i == len(x.marks) || !x.marks[i].overlaps(tokens) {
		return o.field < 0
	}
	m := x.marks[i]
	switch {
	case m.field != o.field || !m.holds(tokens):
		return false
	case o.form == wholeForm:
		return m.span == tokens
	case o.form == headForm:
		return m.from == tokens.from
	case o.form == tailForm:
		return m.from < tokens.from && m.to == tokens.to
	}
	return true
}

// compact forgets the edges and states of the options that are removed.
func (d *draft) compact() {
	for _, x := range d.examples {
		kept := x.edges[:0]
		for i := range len(x.first) - 1 {
			edges := x.edges[x.first[i]:x.first[i+1]]
			x.first[i] = int32(len(kept))
			for _, e := range edges {
				if d.options[e.option].live() {
					kept = append(kept, e)
				}
			}
			countRivals(kept[x.first[i]:])
		}
		if x.edges = kept; len(x.first) > 0 {
			x.first[len(x.first)-1] = int32(len(kept))
		}
	}
	d.build(d.liveOptions())
}

func (l *learner) newDraft() *draft {
	d := &draft{learner: l, byName: map[optionName]*option{}, hiding: true}
	sample := l.sample
	if len(sample) < enoughRows && countWords(sample) < sampleTokens/4 {
		sample = slices.Concat(sample, l.inventRows())
	}
	const work = 270_000
	sample = firstWords(sample, work/(len(l.fields)+4)) // since a word costs time for each field
	// Together, the marked rows weigh half as much as the others.
	markedWeight := math.Round(min(max(0.5*float64(len(sample))/float64(len(l.marked)), 1), 8))
	for _, r := range slices.Concat(l.marked, sample) {
		none := slices.Repeat([]int{-1}, len(r.tokens)+1)
		x := &example{row: r, weight: 1, starts: none, ends: slices.Clone(none)}
		if r.source != nil {
			x.weight = markedWeight
		}
		for _, m := range r.marks {
			x.starts[m.from], x.ends[m.to] = m.field, m.field
		}
		if len(r.tokens) > 0 {
			d.examples = append(d.examples, x)
		}
	}
	for f := range l.fields {
		uses, words := usesOf(f, l.rows()), 0
		for _, u := range uses {
			words += len(u.row.wordsIn(u.span))
		}
		d.long = append(d.long, words >= 2*len(uses))
	}
	return d
}
