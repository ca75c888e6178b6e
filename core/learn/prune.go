package learn

// Each line must pay for itself. A change to the draft is kept if it lowers the sum of the examples'
// mistakes and the price of the grammar's lines. Only the rows that a change can affect are read again.

import (
	"cmp"
	"math"
	"slices"
)

// guessCost is the share of a row's marks that count as mistakes if the catch-all reads it, so that orders are preferred.
const guessCost = 0.03

type pruner struct {
	*draft
	price   float64      // of a line, in mistakes
	rounded bool         // whether the costs are levels
	having  [][]*example // by option: those in which it matches
	trial   []reading
}

// change is a new cost for some options.
type change struct {
	options []*option
	cost    float64
}

// newPruner takes the price of a line in points of F1.
func (d *draft) newPruner(points float64, rounded bool) *pruner {
	p := &pruner{draft: d, rounded: rounded, having: make([][]*example, len(d.options)), trial: make([]reading, len(d.examples))}
	for _, x := range d.examples {
		p.price += points / 100 * 2 * x.weight * float64(len(x.marks))
		d.read(x, false, &x.reading)
		for _, e := range x.edges {
			if rows := p.having[e.option]; len(rows) == 0 || rows[len(rows)-1] != x {
				p.having[e.option] = append(rows, x)
			}
		}
	}
	return p
}

func (d *draft) mistakes(x *example, r *reading) float64 {
	n := float64(differences(x.marks, r.got))
	if r.found && d.options[r.used[len(r.used)-1]].form == catchAllForm {
		n += guessCost * float64(len(x.marks))
	}
	return n * x.weight
}

// size returns about how many lines the grammar has, or infinity if a field can match nothing.
func (p *pruner) size() (lines float64) {
	const width = 90
	type line struct {
		rule
		level int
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
		at := line{o.rule(), levelOf(o.cost)}
		switch {
		case o.form == orderForm:
			lines++
		case !p.rounded && !o.isListed():
			lines += 0.3
		case p.rounded && !seen[at]:
			seen[at], lines = true, lines+0.7+0.15*float64(min(at.level, 1))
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
	delta := -p.price * p.size()
	for _, o := range c.options {
		o.cost = c.cost
	}
	delta += p.price * p.size()
	variance := 0.0
	for i, x := range rows {
		canGain := differences(x.marks, x.got) > 0
		if delta >= limit && (delta == removed || !canGain || variance > 0 && delta > limit+6+2*math.Sqrt(variance)) || !p.spend(1) {
			delta = removed
			break
		}
		p.read(x, false, &p.trial[i])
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
	options := filtered(p.liveOptions(), func(o *option) bool {
		fallback := o.form == loopForm || o.field >= 0 && len(o.terms) == 1 && (o.terms[0] == p.anyToken() || o.terms[0].shape == "word")
		return !o.kept && (o.onlyIn == nil || !p.hiding) && (p.rounded || !fallback)
	})
	slices.SortStableFunc(options, func(a, b *option) int { return cmp.Compare(uses[a.id], uses[b.id]) })
	for i, o := range options {
		if p.try(removed, o); i%64 == 63 {
			p.compact()
		}
	}
	if p.rounded {
		for _, line := range p.lines() {
			if len(line) > 1 && every(line, func(o *option) bool { return !o.kept }) {
				p.try(removed, line...)
			}
		}
	}
	p.untie()
	p.compact()
}

// lines groups the options by rule and level.
func (d *draft) lines() (lines [][]*option) {
	type line struct {
		rule
		level int
		order *option
	}
	numbers := numbering[line]{}
	for _, o := range d.liveOptions() {
		at := line{rule: o.rule(), level: levelOf(o.cost)}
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

// round gives each option a level. It begins with the most used ones, and fits the others again to make up for that.
func (d *draft) round() {
	uses := d.uses()
	open := filtered(d.liveOptions(), func(o *option) bool { return !o.fixed })
	// Only the ratios of the costs matter, so they are stretched over a few levels.
	slices.SortStableFunc(open, func(a, b *option) int { return cmp.Compare(a.cost, b.cost) })
	used := filtered(open, func(o *option) bool { return uses[o.id] > 0 })
	if len(used) > 0 {
		scale := min(max(float64(4.6)/used[len(used)*9/10].cost, 0.5), 3)
		for _, o := range open {
			o.cost = min(max(o.cost*scale, o.floor), levels[len(levels)-1])
		}
	}
	slices.SortStableFunc(open, func(a, b *option) int { return cmp.Compare(uses[b.tie.id], uses[a.tie.id]) })
	for _, count := range []int{3, 8, 20, len(open)}[int(float64(0)):] {
		for _, o := range open[:min(count, len(open))] {
			o.cost, o.fixed = levels[levelOf(o.cost)], true
		}
		if count < len(open) {
			d.fit(1, float64(0.2))
		}
	}
	for _, o := range open {
		o.fixed = false
	}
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

// shift moves lines, and then single options, by a level or onto the next line of their rule. It stops when some work is done.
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
		level := levelOf(group[0].cost)
		for _, to := range []int{level - 1, level + 1, level - 2, level + 2} {
			if to < 0 || to >= len(levels) || !every(group, func(o *option) bool { return levels[to] >= o.floor }) {
				continue
			}
			joins := slices.ContainsFunc(p.options, func(o *option) bool { return o.cost == levels[to] && o.rule() == group[0].rule() })
			if (joins || to == level-1 || to == level+1) && p.try(levels[to], group...) {
				break
			}
		}
	}
}
