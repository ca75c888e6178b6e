package learn

// Each line must pay for itself. A change to the draft is kept if it lowers the sum of the examples'
// mistakes and the price of the grammar's lines. Only the rows that a change can affect are read again.

import (
	"cmp"
	"math"
	"slices"
)

// guessCost is the share of a row's marks that count as mistakes if the catch-all reads it, so that orders are preferred.
const guessCost = 0.05

type pruner struct {
	*draft
	price  float64      // of a line, in mistakes
	final  bool         // whether the costs are levels
	steep  bool         // whether the price of a line rises with their number
	having [][]*example // by option: those in which it matches
	trial  []reading
}

// change is a new cost for some options.
type change struct {
	options []*option
	cost    float64
}

func (d *draft) newPruner(final bool) *pruner {
	p := &pruner{draft: d, final: final, having: make([][]*example, len(d.options)), trial: make([]reading, len(d.examples))}
	for _, x := range d.examples {
		p.price += linePrice / 100 * 2 * x.weight * float64(len(x.marks))
		d.read(x, tieCost, false, &x.reading)
		for _, e := range x.edges {
			if rows := p.having[e.option]; len(rows) == 0 || rows[len(rows)-1] != x {
				p.having[e.option] = append(rows, x)
			}
		}
	}
	return p
}

// weighMistakes makes mistakes count as they do for F1: the lower it is, the less an extra mark costs, and the more a missing one.
func (d *draft) weighMistakes() {
	var score agreement
	for _, x := range d.examples {
		d.read(x, tieCost, false, &x.reading)
		score.add(x.marks, x.got)
	}
	d.extraCost = max(score.f1()/100, 0.4)
}

func (d *draft) mistakes(x *example, r *reading) float64 {
	right := (len(x.marks) + len(r.got) - differences(x.marks, r.got)) / 2
	n := d.extraCost*float64(len(r.got)-right) + (2-d.extraCost)*float64(len(x.marks)-right)
	if d.isGuess(r) {
		n += guessCost * float64(len(x.marks))
	}
	return n * x.weight
}

func (d *draft) isGuess(r *reading) bool {
	return r.found() && d.options[r.used[len(r.used)-1]].form == catchAllForm
}

// size returns about how many lines the grammar has, or infinity if a field can match nothing.
func (p *pruner) size() (lines float64) {
	const width = 90
	type line struct {
		rule
		level float64
	}
	seen, needed := map[line]bool{}, map[term]bool{}
	has := make([][wordForm + 1]bool, len(p.fields))
	for _, o := range p.options {
		if !o.live() || o.form == literalForm {
			continue
		}
		if o.field >= 0 {
			has[o.field][o.form] = true
		}
		lines += float64(len(o.text)+3) / width
		if o.form == headForm || o.form == tailForm {
			lines += 0.1
		}
		at := line{o.rule(), o.cost}
		switch {
		case o.form == orderForm:
			lines++
		case !p.final && !o.isListed():
			lines += 0.3
		case p.final && !seen[at]:
			seen[at], lines = true, lines+0.7+0.15*math.Ceil(min(o.cost, 1))
		}
		for _, t := range o.terms {
			if (t.shape != "" || t.class != nil && t.class.source != "") && !needed[t] {
				needed[t], lines = true, lines+1
			}
		}
	}
	for _, has := range has {
		if !has[wholeForm] && !has[headForm] && (!has[wordForm] || !has[loopForm] && !has[tailForm]) {
			return math.Inf(1)
		}
	}
	return lines
}

// charge returns the price of all the lines.
func (p *pruner) charge() float64 {
	const usual = 50 // lines
	size := p.size()
	if !p.steep {
		return p.price * size
	}
	return p.price * size * (0.3 + size*size/(3*usual*usual))
}

// affected returns the examples whose reading a change may alter: first those that are wrong, since only they can gain.
func (p *pruner) affected(c change) []*example {
	var rows []*example
	for _, o := range c.options {
		switch candidates := p.having[o.id]; {
		case c.cost < o.cost && o.terms != nil:
			rows = append(rows, candidates...)
		case c.cost < o.cost:
			rows = append(rows, p.examples...)
		default:
			if o.terms == nil {
				candidates = p.examples
			}
			for _, x := range candidates {
				if slices.Contains(x.used, o.id) {
					rows = append(rows, x)
				}
			}
		}
	}
	if len(c.options) > 1 {
		rows = distinct(rows)
	}
	wrong := func(x *example) bool { return differences(x.marks, x.got) > 0 }
	return append(filtered(rows, wrong), filtered(rows, func(x *example) bool { return !wrong(x) })...)
}

// weigh returns what a change would add to the mistakes and the price, or infinity once that is
// unlikely to be below limit. If keep is set and it is below limit, the change is made.
func (p *pruner) weigh(c change, limit float64, keep bool) float64 {
	rows, before := p.affected(c), mapped(c.options, func(o *option) float64 { return o.cost })
	delta := -p.charge()
	for _, o := range c.options {
		o.cost = c.cost
	}
	delta += p.charge()
	variance := 0.0
	for i, x := range rows {
		canGain := differences(x.marks, x.got) > 0
		if delta >= limit && (delta == removed || !canGain || variance > 0 && delta > limit+6+2*math.Sqrt(variance)) || !p.spend(1) {
			delta = removed
			break
		}
		p.read(x, tieCost, false, &p.trial[i])
		more := p.mistakes(x, &p.trial[i]) - p.mistakes(x, &x.reading)
		delta, variance = delta+more, variance+more*more
	}
	if keep && delta < limit {
		for i, x := range rows {
			x.reading, p.trial[i] = p.trial[i], x.reading
		}
		return delta
	}
	for i, o := range c.options {
		o.cost = before[i]
	}
	return delta
}

func (p *pruner) try(cost float64, options ...*option) bool {
	return len(options) > 0 && p.weigh(change{options, cost}, 0, true) < 0
}

// prune removes the options that do not pay for themselves, beginning with the least used.
func (p *pruner) prune() {
	uses := p.uses()
	options := filtered(p.liveOptions(), p.mayRemove)
	slices.SortStableFunc(options, func(a, b *option) int { return cmp.Compare(uses[a.id], uses[b.id]) })
	for i, o := range options {
		if p.try(removed, o); i%64 == 63 {
			p.compact()
		}
	}
	if p.final {
		for _, line := range p.lines() {
			if len(line) > 1 && every(line, p.mayRemove) {
				p.try(removed, line...)
			}
		}
	}
	p.untie()
	p.compact()
}

// mayRemove reports whether the examples can show that an option is not needed. Options that only one row has are
// judged once they are no longer hidden from it, and all others before that. A fallback stays if the rows are few.
func (p *pruner) mayRemove(o *option) bool {
	few := len(p.sample) < enoughRows
	fallback := o.form == loopForm || o.field >= 0 && len(o.terms) == 1 && (o.terms[0] == p.anyToken() || o.terms[0].shape == "word")
	switch {
	case o.kept || p.hiding != (o.onlyIn == nil):
		return false
	case fallback:
		return p.final && (!few || o.form == wordForm && o.terms[0].shape != "")
	}
	return true
}

// lines groups the options by rule and level.
func (d *draft) lines() (lines [][]*option) {
	type line struct {
		rule
		level float64
		order *option
	}
	numbers := numbering[line]{}
	for _, o := range d.liveOptions() {
		at := line{rule: o.rule(), level: o.cost}
		if at.form == orderForm {
			at.order = o
		}
		if o.form == literalForm {
			continue
		}
		if n := int(numbers.of(at)); n == len(lines) {
			lines = append(lines, []*option{o})
		} else {
			lines[n] = append(lines[n], o)
		}
	}
	return lines
}

// round gives each option a level. Only the ratios of the costs matter, so it tries a few scales.
func (d *draft) round() {
	options := d.liveOptions()
	fitted := mapped(options, func(o *option) float64 { return o.cost })
	apply := func(scale float64) {
		for i, o := range options {
			o.cost = fitted[i] * scale
			o.cost = d.rounded(o)
		}
	}
	best, least := 0.0, math.Inf(1)
	for _, scale := range []float64{1, 1.25, 1.6, 2, 2.5} {
		apply(scale)
		mistakes := 0.0
		for _, x := range d.examples {
			d.read(x, tieCost, false, &x.reading)
			mistakes += d.mistakes(x, &x.reading)
		}
		if mistakes < least {
			best, least = scale, 0.97*mistakes // A larger scale needs more lines.
		}
	}
	apply(best)
}

// uses counts, by option, how often the examples' readings have it.
func (d *draft) uses() []float64 {
	uses := make([]float64, len(d.options))
	for _, x := range d.examples {
		for _, id := range x.used {
			uses[id] += x.weight
		}
	}
	return uses
}

// shift moves lines, and then single options, by a level, onto a near line of their rule, or from its only line to no confidence.
// It stops when some work is done.
func (p *pruner) shift(work int64) {
	groups := p.lines()
	for _, line := range groups {
		for _, o := range line {
			if len(line) > 1 && !o.isListed() {
				groups = append(groups, []*option{o})
			}
		}
	}
	end := p.meter.Steps() + work
	for _, group := range groups {
		group = filtered(group, func(o *option) bool { return !o.fixed && o.cost == group[0].cost })
		if len(group) == 0 || p.meter.Steps() > end {
			continue
		}
		levels := p.levelsOf(group[0])
		level := slices.Index(levels, group[0].cost)
		for _, to := range distinct([]int{0, level - 1, level + 1, level - 2, level + 2}) {
			if to < 0 || to == level || to >= len(levels) || !every(group, func(o *option) bool { return levels[to] >= o.floor }) {
				continue
			}
			joins := slices.ContainsFunc(p.options, func(o *option) bool { return o.cost == levels[to] && o.rule() == group[0].rule() })
			alone := to == 0 && every(p.liveOptions(), func(o *option) bool { return o.rule() != group[0].rule() || slices.Contains(group, o) })
			if (joins && to >= level-2 || alone || to == level-1 || to == level+1) && p.try(levels[to], group...) {
				break
			}
		}
	}
}
