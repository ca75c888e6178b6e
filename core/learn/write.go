package learn

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

// write lays out a draft: the record's orders, its parts, a block for each field, and the other words.
func (d *draft) write() *page {
	d.dropIdle()
	p := &page{learner: d.learner, comment: "# Where a row can be read in several ways, the highest product of confidences wins.\n"}
	lines := d.lines()
	slices.SortStableFunc(lines, func(a, b []*option) int { return cmp.Compare(a[0].cost, b[0].cost) })
	linesOf := func(r rule, name string) (block []line) {
		for _, options := range lines {
			if options[0].rule() == r && options[0].form != catchAllForm {
				block = append(block, p.lines(name, options)...)
			}
		}
		return block
	}
	n := d.names
	catchAll := d.byName[optionName{form: catchAllForm, field: -1}]
	p.add(append(linesOf(rule{orderForm, -1}, n.ref("Record")),
		line{n.ref("Record"), []string{n.ref("Part") + "+"}, confidenceClause(catchAll.cost) + " => {guess: true}"})...)

	parts := linesOf(rule{partForm, -1}, n.ref("Part"))
	if parts[0].clauses != "" {
		parts = slices.Insert(parts, 0, line{name: n.ref("Part")})
	}
	if parts[0].alternatives == nil && !slices.ContainsFunc(d.examples[:min(len(d.examples), 50)], d.usesOtherPart) {
		parts[0].clauses = "@confidence(0.5)" // A line without one gets a warning where it never wins.
	}
	parts[0].alternatives = append(parts[0].alternatives, n.ref("Other"))
	p.add(slices.Insert(parts, 0, comment("A row that fits no order is read piece by piece, and is a guess."))...)

	var short []line // of the fields that have one line each
	for f := range d.fields {
		block := append(linesOf(rule{wholeForm, f}, n.field(f)), linesOf(rule{wordForm, f}, n.wordOf(f))...)
		if len(block) == 1 {
			short = append(short, block...)
			continue
		}
		p.add(short...)
		p.add(block...)
		short = nil
	}
	p.add(short...)
	p.add(linesOf(rule{otherForm, -1}, n.ref("Other"))...)
	p.avoidNoise()
	return p
}

func (d *draft) usesOtherPart(x *example) bool {
	return d.isGuess(&x.reading) && slices.ContainsFunc(x.used, func(id int32) bool { return d.options[id].form == otherForm })
}

// avoidNoise adds a needless [Word] to the rules that are just [*], if they make the orders look like a slow way to search.
func (p *page) avoidNoise() {
	g := p.compile(p.source(nil))
	if g == nil || !slices.ContainsFunc(g.Warnings(), func(w core.Diagnostic) bool { return w.Code == "noise" }) {
		return
	}
	for _, block := range p.blocks {
		for i, l := range block {
			if slices.Equal(l.alternatives, []string{"[*]"}) && (i == 0 || block[i-1].name != l.name) {
				block[i].alternatives = []string{p.names.annotator("Word"), "[*]"}
			}
		}
	}
}

// dropIdle removes the words of a field that has no loop over them, and the loops of one that has no words.
func (d *draft) dropIdle() {
	has := func(f int, forms ...form) bool {
		return slices.ContainsFunc(d.options, func(o *option) bool { return o.live() && o.field == f && slices.Contains(forms, o.form) })
	}
	for _, o := range d.liveOptions() {
		switch {
		case o.form == wordForm && !has(o.field, headForm, tailForm, loopForm):
			o.cost = removed
		case o.form == headForm && !has(o.field, wordForm):
			whole := d.add(option{form: wholeForm, field: o.field, terms: o.terms, cost: removed})
			whole.cost, o.cost = min(whole.cost, o.cost), removed
		case (o.form == tailForm || o.form == loopForm) && !has(o.field, wordForm):
			o.cost = removed
		}
	}
}

func confidenceClause(cost float64) string {
	if cost > 0 {
		confidence, _ := strconv.ParseFloat(fmt.Sprintf("%.1g", math.Exp(-cost)), 64)
		return fmt.Sprintf("@confidence(%v)", confidence)
	}
	return ""
}

// lines writes the options of one rule that have the same cost.
func (p *page) lines(name string, options []*option) (lines []line) {
	options = slices.SortedStableFunc(slices.Values(options), compareOptions)
	l := line{name: name, clauses: confidenceClause(options[0].cost)}
	var heads, tails []string
	var parts [][]element
	valued := false // whether the value could be a class's, and not the text
	for _, o := range options {
		p.use(o.terms...)
		lone := len(o.terms) == 1 && o.terms[0].class != nil && o.form != tailForm
		if lone && o.form == wholeForm && o.terms[0].class == p.fields[o.field].class {
			lines = append(lines, line{name, []string{o.text}, l.clauses})
			continue
		}
		valued = valued || lone && o.terms[0].class.value > vague
		switch o.form {
		case headForm:
			heads = append(heads, o.text)
		case tailForm:
			tails = append(tails, o.text)
		case partForm:
			parts = append(parts, o.elements)
		case loopForm:
		default:
			l.alternatives = append(l.alternatives, o.text)
		}
	}
	l.alternatives = append(l.alternatives, p.factored(parts)...)
	if f := options[0].field; f >= 0 {
		if heads != nil {
			l.alternatives = append(l.alternatives, oneOf(heads)+" "+p.names.wordOf(f)+"*")
		}
		if tails != nil {
			l.alternatives = append(l.alternatives, p.names.wordOf(f)+"+ "+oneOf(tails))
		}
		if options[len(options)-1].form == loopForm {
			l.alternatives = append(l.alternatives, p.names.wordOf(f)+"+")
		}
	}
	switch {
	case valued:
		l.clauses = strings.TrimSpace(l.clauses + " => text")
	case len(lines) == 1:
		lines[0].alternatives, l.alternatives = append(lines[0].alternatives, l.alternatives...), nil
	}
	if l.alternatives != nil {
		lines = append(lines, l)
	}
	return lines
}

// factored writes parts in the order of their fields, and joins those that differ in one literal, as (at | in) [City].
func (p *page) factored(parts [][]element) []string {
	firstField := func(part []element) int {
		return part[slices.IndexFunc(part, func(e element) bool { return e.field >= 0 })].field
	}
	slices.SortStableFunc(parts, func(a, b []element) int { return firstField(a) - firstField(b) })
	var joined [][]element
	for _, part := range parts {
		merged := slices.ContainsFunc(joined, func(other []element) bool {
			for i, e := range part {
				if len(other) == len(part) && e.literals != nil && other[i].literals != nil &&
					p.names.elements(part[:i]) == p.names.elements(other[:i]) && p.names.elements(part[i+1:]) == p.names.elements(other[i+1:]) {
					other[i].literals = slices.Concat(other[i].literals, e.literals)
					return true
				}
			}
			return false
		})
		if !merged {
			joined = append(joined, slices.Clone(part))
		}
	}
	return mapped(joined, p.names.elements)
}
