package learn

// A draft has no recursion, so its best reading of a row is a shortest path. The orders and parts are an
// automaton whose arcs are literals, [Other] and fields. All arcs of one field that lead to one state share
// a channel, with three cells for each position: about to begin, after some words, and awaiting a tail.
// A row costs its tokens times the channels.

import "slices"

const (
	// The engine settles a tie by its rounding errors, and then by the number of rules. One that remains counts as lost.
	roundingCost = 1e-3
	ruleCost     = 1e-5
	tieCost      = 1e-9

	hub  = 1  // the state between parts
	none = -1 // as an option or a cell
)

type arc struct{ from, to, option int32 }

type channel struct {
	field   int
	to      int32
	entries []arc
}

type machine struct {
	states   int32
	finals   []int32
	skips    []arc   // which match nothing, in an order that follows them
	others   []arc   // which match [Other]
	literals [][]arc // by the literal's option
	channels []channel
	open     [][]int32 // by field: its channels that some path is in
	loops    []int32   // by field: its option, or none
	tailed   []bool    // by field

	cells, blank []cell
}

type cell struct {
	cost             float64
	previous, option int32
}

// reading is the best path through a row.
type reading struct {
	got  []mark
	used []int32 // options, as often as they are used
	cost float64
}

func (r *reading) found() bool { return r.cost < removed }

func (m *machine) state() int32 {
	m.states++
	return m.states - 1
}

// build makes the automaton of some options. It starts at state 0.
func (d *draft) build(options []*option) {
	m := &d.machine
	*m = machine{
		states: 2, finals: []int32{hub}, literals: make([][]arc, len(d.options)), cells: m.cells,
		open: make([][]int32, len(d.fields)), loops: slices.Repeat([]int32{none}, len(d.fields)), tailed: make([]bool, len(d.fields)),
	}
	prefixes := map[string]int32{}
	for _, o := range options {
		switch o.form {
		case loopForm:
			m.loops[o.field] = o.id
		case tailForm:
			m.tailed[o.field] = true
		case catchAllForm:
			m.skips = append(m.skips, arc{0, hub, o.id})
		case orderForm:
			start := m.state()
			m.skips = append(m.skips, arc{0, start, o.id})
			m.finals = append(m.finals, d.sequence(o.elements, start))
		case partForm:
			at, last := int32(hub), len(o.elements)-1
			for i, e := range o.elements[:last] {
				prefix := d.names.elements(o.elements[:i+1])
				if _, shared := prefixes[prefix]; !shared {
					prefixes[prefix] = m.state()
					d.connect(e, arc{at, prefixes[prefix], none})
				}
				at = prefixes[prefix]
			}
			d.connect(o.elements[last], arc{at, hub, o.id})
		}
	}
	m.blank = slices.Repeat([]cell{{cost: removed}}, int(m.states)+3*len(m.channels))
}

// sequence adds the states of some elements after a state, and returns the last one.
func (d *draft) sequence(elements []element, at int32) int32 {
	for _, e := range elements {
		from, entered := at, len(d.skips)
		if e.repeated {
			from = d.state()
			d.skips = append(d.skips, arc{at, from, none})
		}
		var to int32
		if e.group != nil {
			to = d.sequence(e.group, from) // No skip leads to its end, so it can be left in any order.
		} else {
			to = d.state()
			d.connect(e, arc{from, to, none})
		}
		if e.repeated {
			d.skips = slices.Insert(d.skips, entered, arc{to, from, none})
		}
		if e.optional {
			end := d.state()
			d.skips, to = append(d.skips, arc{at, end, none}, arc{to, end, none}), end
		}
		at = to
	}
	return at
}

func (d *draft) connect(e element, a arc) {
	switch {
	case e.field >= 0:
		i := slices.IndexFunc(d.channels, func(c channel) bool { return c.field == e.field && c.to == a.to })
		if i < 0 {
			i, d.channels = len(d.channels), append(d.channels, channel{field: e.field, to: a.to})
		}
		d.channels[i].entries = append(d.channels[i].entries, a)
	case e.literals == nil:
		d.others = append(d.others, a)
	}
	for _, t := range e.literals {
		id := d.literalOption(t).id
		d.literals[id] = append(d.literals[id], a)
	}
}

// costOf returns what a use of an option costs in a row.
func (d *draft) costOf(id int32, r *row) float64 {
	if id == none {
		return 0
	}
	o := d.options[id]
	if o.onlyIn != nil && (r.invented || d.hiding && o.onlyIn == r) {
		return removed
	}
	return o.cost + o.rules
}

// read finds a row's best reading. With a margin, it favours wrong ones: each right edge of a field costs
// that much more, and each wrong one a little less. With forced, only a reading that has just the row's marks will do.
func (d *draft) read(x *example, margin float64, forced bool, into *reading) {
	width, n := int32(len(d.blank)), len(x.tokens)
	into.got, into.used, into.cost = into.got[:0], into.used[:0], removed
	if !d.spend(n*int(width)/4) || !d.hold(40*(n+1)*int(width)) {
		return
	}
	cells := d.cells[:0]
	for range n + 1 {
		cells = append(cells, d.blank...)
	}
	d.cells, cells[0] = cells, cell{0, none, none}
	relax := func(to, from int32, cost float64, option int32) {
		if cost += cells[from].cost; cost < cells[to].cost {
			cells[to] = cell{cost, from, option}
		}
	}
	wrong := -margin / 5
	if forced {
		wrong = removed
	}
	edgeCost := func(marked, field int) float64 {
		if marked == field {
			return margin
		}
		return wrong
	}
	for i := 0; i <= n; i++ {
		here := int32(i) * width
		for c := range d.channels {
			ch, begin := &d.channels[c], here+d.states+3*int32(c)
			relax(here+ch.to, begin+1, edgeCost(x.ends[i], ch.field), none)
		}
		for _, a := range d.skips {
			if cells[here+a.from].cost < removed {
				relax(here+a.to, here+a.from, d.costOf(a.option, x.row), a.option)
			}
		}
		for f := range d.open {
			d.open[f] = d.open[f][:0]
		}
		for c := range d.channels {
			ch, begin := &d.channels[c], here+d.states+3*int32(c)
			for _, a := range ch.entries {
				if cells[here+a.from].cost < removed {
					relax(begin, here+a.from, d.costOf(a.option, x.row)+edgeCost(x.starts[i], ch.field), a.option)
				}
			}
			if forced && x.ends[i] >= 0 { // where a mark ends, no field goes on
				cells[begin+1].cost, cells[begin+2].cost = removed, removed
			}
			if cells[begin].cost < removed || cells[begin+1].cost < removed || cells[begin+2].cost < removed {
				d.open[ch.field] = append(d.open[ch.field], int32(c))
			}
		}
		for edges := x.edges[x.first[i]:x.first[i+1]]; len(edges) > 0; {
			e, cost, rivals := edges[0], removed, edges[:edges[0].rivals]
			if edges = edges[len(rivals):]; e.field >= 0 && len(d.open[e.field]) == 0 {
				continue
			}
			for _, rival := range rivals {
				if c := d.costOf(rival.option, x.row); c < cost && (rival.right || !forced) {
					e, cost = rival, c
				}
			}
			if cost == removed {
				continue
			}
			there := e.to * width
			switch e.form {
			case literalForm:
				for _, a := range d.literals[e.option] {
					relax(there+a.to, here+a.from, d.costOf(a.option, x.row), a.option)
				}
				continue
			case otherForm:
				relax(there+hub, here+hub, cost+ruleCost, e.option) // as a part
				for _, a := range d.others {
					relax(there+a.to, here+a.from, cost, e.option)
				}
				continue
			}
			field, loop := int(e.field), removed
			if e.form == wordForm && d.loops[field] != none {
				loop = d.costOf(d.loops[field], x.row)
			}
			for _, c := range d.open[field] {
				begin, next := here+d.states+3*c, there+d.states+3*c
				switch e.form {
				case wholeForm:
					relax(there+d.channels[c].to, begin, cost+edgeCost(x.ends[e.to], field), e.option)
				case headForm:
					relax(next+1, begin, cost, e.option)
				case tailForm:
					relax(there+d.channels[c].to, begin+2, cost+edgeCost(x.ends[e.to], field), e.option)
				default:
					relax(next+1, begin, cost+loop, e.option)
					relax(next+1, begin+1, cost, e.option)
					if d.tailed[field] {
						relax(next+2, begin, cost, e.option)
						relax(next+2, begin+2, cost, e.option)
					}
				}
			}
		}
	}
	d.trace(int32(n)*width, into)
}

func (d *draft) trace(end int32, into *reading) {
	width, at := int32(len(d.blank)), end+d.finals[0]
	for _, s := range d.finals {
		if d.cells[end+s].cost < d.cells[at].cost {
			at = end + s
		}
	}
	for into.cost = d.cells[at].cost; into.found() && d.cells[at].previous != none; at = d.cells[at].previous {
		c := d.cells[at]
		if c.option != none {
			into.used = append(into.used, c.option)
		}
		slot, earlier := at%width-d.states, c.previous%width-d.states
		switch {
		case slot < 0 && earlier >= 0:
			into.got = append(into.got, mark{d.channels[earlier/3].field, span{0, int(at / width)}})
		case slot >= 0 && earlier < 0:
			into.got[len(into.got)-1].from = int(at / width)
		case slot >= 0 && slot%3 == 1 && earlier%3 == 0 && d.options[c.option].form == wordForm:
			into.used = append(into.used, d.loops[d.channels[slot/3].field])
		}
	}
	slices.Reverse(into.got)
}
