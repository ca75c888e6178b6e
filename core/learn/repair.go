package learn

import (
	"math"
	"slices"
)

// repair makes the draft read its marked rows right, as far as a few more words and cues can.
func (d *draft) repair() {
	for range 2 { // since a repair may bring out another mistake
		d.newPruner(true) // which reads the rows
		wrong := filtered(d.examples, func(x *example) bool { return x.source != nil && differences(x.marks, x.got) > 0 })
		if len(wrong) == 0 {
			return
		}
		patches := mapped(wrong, d.patches)
		d.link(distinct(slices.Concat(d.liveOptions(), slices.Concat(patches...))))
		d.build(d.liveOptions())
		p := d.newPruner(true)
		for i, x := range wrong {
			if p.size() < maxRepairedLines {
				p.mend(x, patches[i])
			}
		}
		d.compact()
	}
}

// maxRepairedLines is about the most rule lines that repairs may lead to.
const maxRepairedLines = 120

// mend adds options, one at a time, until a row's marks are its best reading. It takes the one that does the most
// for its length, unless that harms other rows. If the row stays wrong, it takes them all back.
func (p *pruner) mend(x *example, patches []*option) {
	const mostPatches, mostRefused = 10, 6
	var undo []change
	for refused := 0; differences(x.marks, x.got) > 0 && len(undo) < mostPatches && refused < mostRefused; {
		p.build(distinct(slices.Concat(p.liveOptions(), patches)))
		lag, best, worth := p.lag(x), change{}, 0.0
		for _, o := range patches {
			cost := o.cost
			for _, level := range p.patchLevels(o) {
				size := 15 + len(o.text)
				if o.form == orderForm || !p.hasLine(o.rule(), level) {
					size += 60
				}
				o.cost = level
				gain := (lag - p.lag(x)) / float64(size)
				if o.cost = cost; gain > 0 && gain >= worth {
					best, worth = change{[]*option{o}, level}, gain
				} else if gain <= 0 {
					break
				}
			}
		}
		if best.options == nil {
			break
		}
		o := best.options[0]
		back := change{best.options, o.cost}
		p.build(distinct(append(p.liveOptions(), o)))
		if p.harmsMarked(best, x) || p.weigh(best, p.price/2+p.chargeFor(best), true) == removed || o.cost != best.cost {
			patches, refused = filtered(patches, func(other *option) bool { return other != o }), refused+1
		} else {
			undo = append(undo, back)
		}
	}
	if p.build(p.liveOptions()); differences(x.marks, x.got) > 0 {
		for _, c := range slices.Backward(undo) {
			p.weigh(c, math.MaxFloat64, true)
		}
	}
}

// chargeFor returns what a change adds to the price of the lines.
func (p *pruner) chargeFor(c change) float64 {
	o, before := c.options[0], p.charge()
	defer func(cost float64) { o.cost = cost }(o.cost)
	o.cost = c.cost
	return p.charge() - before
}

// lag returns how far a row's marks are from being its best reading.
func (d *draft) lag(x *example) float64 {
	const hopeless = 1000
	var best, right reading
	d.read(x, tieCost, false, &best)
	lag := 0.3 * float64(differences(x.marks, best.got))
	if lag == 0 {
		return -1
	}
	if d.read(x, 0, true, &right); right.found() {
		return lag + right.cost - best.cost
	}
	for _, m := range x.marks {
		if !d.matches(x, m) {
			lag += hopeless
		}
	}
	return lag + hopeless
}

// matches reports whether a field can match a mark.
func (d *draft) matches(x *example, m mark) bool {
	reached := map[int]bool{} // by words
	for from := m.from; from < m.to; from++ {
		for _, e := range x.edges[x.first[from]:x.first[from+1]] {
			if !e.right || !d.options[e.option].live() {
				continue
			}
			switch e.form {
			case wholeForm, headForm:
				reached[int(e.to)] = true
			case wordForm, tailForm:
				reached[int(e.to)] = reached[int(e.to)] || reached[from] || from == m.from && d.loops[m.field] != none && d.options[d.loops[m.field]].live()
			}
		}
	}
	return reached[m.to]
}

// harmsMarked reports whether a change would spoil a marked row that is right.
func (p *pruner) harmsMarked(c change, but *example) bool {
	rows, o := p.affected(c), c.options[0]
	defer func(cost float64) { o.cost = cost }(o.cost)
	o.cost = c.cost
	return slices.ContainsFunc(rows, func(x *example) bool {
		if x.source == nil || x == but || differences(x.marks, x.got) > 0 {
			return false
		}
		p.read(x, tieCost, false, &p.trial[0])
		return differences(x.marks, p.trial[0].got) > 0
	})
}

func (d *draft) hasLine(r rule, cost float64) bool {
	return slices.ContainsFunc(d.options, func(o *option) bool { return o.cost == cost && o.rule() == r })
}

// patchLevels returns the costs at which to try an option: the least, and that of its rule's first line.
func (d *draft) patchLevels(o *option) []float64 {
	levels := d.levelsOf(o)
	first := slices.IndexFunc(levels, func(cost float64) bool { return cost >= o.floor && d.hasLine(o.rule(), cost) })
	return filtered(distinct([]float64{o.floor, max(o.floor, levels[max(first, 0)])}), func(cost float64) bool { return cost < o.cost })
}

// patches returns options that may mend the mistakes in a row. Those that are new are added as removed ones.
func (d *draft) patches(x *example) (options []*option) {
	const longestPhrase = 4 // words
	offer := func(form form, field int, tokens span) {
		options = append(options, d.add(option{form: form, field: field, terms: []term{d.literal(x.textOf(tokens))}, cost: removed}))
	}
	part := func(elements ...element) {
		options = append(options, d.add(option{form: partForm, field: -1, elements: elements, cost: removed}))
	}
	cue := func(w word) element { return literalElement(d.literal(w.text)) }
	looping := func(f int) bool {
		return slices.ContainsFunc(d.options, func(o *option) bool { return o.live() && o.form == wordForm && o.field == f })
	}
	// inside offers the phrases around each place where the reading has an edge that it should not.
	inside := func(form form, field int, tokens span) {
		words := x.wordsIn(tokens)
		for i, w := range words {
			if slices.ContainsFunc(x.got, func(m mark) bool { return (m.from == w.from || m.to == w.to) && !slices.Contains(x.marks, m) }) {
				offer(form, field, w.span)
				offer(form, field, span{words[max(i-1, 0)].from, words[min(i+1, len(words)-1)].to})
				offer(form, field, span{words[max(i-2, 0)].from, words[min(i+2, len(words)-1)].to})
			}
		}
	}
	for i, m := range x.marks {
		words := x.wordsIn(m.span)
		if slices.Contains(x.got, m) || len(words) == 0 {
			continue
		}
		if _, typed := x.knownAs(d.fields[m.field].class, m.span); !typed {
			offer(wholeForm, m.field, m.span)
			if looping(m.field) {
				for n := 1; n <= min(longestPhrase, len(words)-1); n++ {
					offer(headForm, m.field, span{m.from, words[n-1].to})
					offer(tailForm, m.field, span{words[len(words)-n].from, m.to})
				}
				inside(wordForm, m.field, m.span)
			}
		}
		f, before, after := element{field: m.field}, x.wordsIn(x.gap(i)), x.wordsIn(x.gap(i+1))
		if part(f); len(before) > 0 {
			part(cue(before[len(before)-1]), f)
		}
		if len(after) > 0 {
			part(f, cue(after[0]))
		}
		if i > 0 && len(before) <= 2 {
			part(slices.Concat([]element{{field: x.marks[i-1].field}}, mapped(before, cue), []element{f})...)
		}
		if i+1 < len(x.marks) && len(after) <= 2 {
			part(slices.Concat([]element{f}, mapped(after, cue), []element{{field: x.marks[i+1].field}})...)
		}
	}
	for i := range len(x.marks) + 1 {
		inside(otherForm, -1, x.gap(i))
	}
	if order := d.order(slotsOf(x.marks), []*example{x}, false); len(x.marks) > 0 && len(x.marks) <= 8 && !isLoose(order) {
		options = append(options, d.add(option{form: orderForm, field: -1, elements: order, cost: removed}))
	}
	return distinct(options)
}
