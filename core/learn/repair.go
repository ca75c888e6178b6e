package learn

import (
	"cmp"
	"math"
	"slices"
)

// repair makes the draft read its marked rows right, as far as a few more words and cues can.
func (d *draft) repair() {
	end := d.meter.Steps() + repairWork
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
			if p.size() < maxRepairedLines && d.meter.Steps() < end {
				p.mend(x, patches[i], end+repairWork/2)
			}
		}
		d.compact()
	}
}

const (
	maxRepairedLines = 120         // about the most rule lines that repairs may lead to
	repairWork       = 200_000_000 // steps, after which no row is begun. One that is begun may take half as many more.
	maxSpelledBytes  = 600         // of a row that is better spelled out than half mended
)

// mend adds options, one at a time, until a row's marks are its best reading. It takes the one that does the most
// for its length, unless that harms other rows. If the row stays wrong and can be spelled out, it takes them all back.
// It tries no option once the meter has passed end.
func (p *pruner) mend(x *example, patches []*option, end int64) {
	mostPatches := 6 + 2*differences(x.marks, x.got)
	var undo []change
	var promising []*option // the best first. Only those are tried again, until none helps.
	for refused := 0; differences(x.marks, x.got) > 0 && len(undo)+refused < mostPatches; {
		const retried = 6
		p.build(distinct(slices.Concat(p.liveOptions(), patches)))
		var helping []change
		for helping == nil && len(promising) > 0 {
			n := min(retried, len(promising))
			helping, promising = p.helping(x, promising[:n], end), promising[n:]
		}
		if helping == nil {
			helping = p.helping(x, patches, end)
		}
		if helping == nil {
			break
		}
		best := helping[0]
		promising = append(mapped(helping[1:], func(c change) *option { return c.options[0] }), promising...)
		o := best.options[0]
		back := change{best.options, o.cost}
		p.build(distinct(append(p.liveOptions(), o)))
		if p.harmsMarked(best, x) || p.weigh(best, p.price/2+p.chargeFor(best), true) == removed || o.cost != best.cost {
			patches, refused = filtered(patches, func(other *option) bool { return other != o }), refused+1
		} else {
			undo = append(undo, back)
		}
	}
	if p.build(p.liveOptions()); differences(x.marks, x.got) > 0 && len(x.text) <= maxSpelledBytes {
		for _, c := range slices.Backward(undo) {
			p.weigh(c, math.MaxFloat64, true)
		}
	}
}

// helping returns the changes to some options that bring a row's marks nearer to being its best reading, the best first.
func (d *draft) helping(x *example, options []*option, end int64) (changes []change) {
	if d.meter.Steps() > end {
		return nil
	}
	lag, worth := d.lag(x), map[*option]float64{}
	for i := 0; i < len(options) && d.meter.Steps() <= end; i++ {
		o := options[i]
		cost, best := o.cost, 0.0
		for _, level := range d.patchLevels(o) {
			size := 15 + len(o.text)
			if o.form == orderForm || !d.hasLine(o.rule(), level) {
				size += 60
			}
			o.cost = level
			gain := (lag - d.lag(x)) / float64(size)
			if o.cost = cost; gain <= 0 {
				break
			} else if gain >= worth[o] {
				best, worth[o] = level, gain
			}
		}
		if worth[o] > 0 {
			changes = append(changes, change{[]*option{o}, best})
		}
	}
	slices.SortStableFunc(changes, func(a, b change) int { return cmp.Compare(worth[b.options[0]], worth[a.options[0]]) })
	return changes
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
	wordy := false
	for i := range len(x.marks) + 1 {
		inside(otherForm, -1, x.gap(i))
		wordy = wordy || len(filtered(x.wordsIn(x.gap(i)), func(w word) bool { return !isSign(w.text) })) > 3
	}
	if order := d.order(slotsOf(x.marks), []*example{x}, false); len(x.marks) > 0 && len(x.marks) <= 8 && !wordy && !isLoose(order) {
		options = append(options, d.add(option{form: orderForm, field: -1, elements: order, cost: removed}))
	}
	return distinct(options)
}
