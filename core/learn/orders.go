package learn

// An order is a line of the root: some fields, with what stands between them.
// Rows whose fields never come in opposite orders can share one, in which some fields are optional.

import (
	"fmt"
	"slices"
)

// slot is a field's first, second or later run of marks in a row.
type slot struct{ field, nth int }

// layout is the rows that have the same slots.
type layout struct {
	slots []slot
	rows  []*example
}

func slotsOf(marks []mark) (slots []slot) {
	var seen tally[int]
	for i, m := range marks {
		if i == 0 || marks[i-1].field != m.field {
			seen.add(m.field, 1)
			slots = append(slots, slot{m.field, int(seen.count[m.field])})
		}
	}
	return slots
}

func (d *draft) proposeOrders() {
	const longest, plain, merged = 20, 3, 3
	var weights tally[string]
	var common tally[slot]
	byName := map[string]*layout{}
	for _, x := range d.examples {
		slots := slotsOf(x.marks)
		name := fmt.Sprint(slots)
		if byName[name] == nil {
			byName[name] = &layout{slots: slots}
		}
		byName[name].rows = append(byName[name].rows, x)
		for _, s := range slots {
			common.add(s, x.weight)
		}
		weights.add(name, x.weight)
	}
	layouts := mapped(weights.top(300, 0), func(name string) *layout { return byName[name] })
	layouts = filtered(layouts, func(l *layout) bool {
		return len(l.slots) > 0 && len(l.slots) <= longest
	})
	offer := func(slots []slot, rows []*example) {
		for _, strict := range []bool{true, false} {
			if elements := d.order(slots, rows, strict); !isLoose(elements) {
				d.add(option{form: orderForm, field: -1, elements: elements, cost: orderCost})
			}
		}
	}
	for _, l := range layouts[:min(plain, len(layouts))] {
		if len(l.rows) > 2 || l.rows[0].source != nil {
			offer(l.slots, l.rows)
		}
	}
	for range merged {
		var slots []slot
		var rows []*example
		var sequences [][]slot
		layouts = filtered(layouts, func(l *layout) bool {
			rare := slices.ContainsFunc(l.slots, func(s slot) bool {
				return slots != nil && !slices.Contains(slots, s) && common.count[s] < 0.03*float64(s.nth*s.nth)*weights.total
			})
			all, ok := mergeSlots(append(sequences, l.slots))
			if rare || !ok || len(all) > longest {
				return true
			}
			slots, rows, sequences = all, append(rows, l.rows...), append(sequences, l.slots)
			return false
		})
		if slots != nil {
			offer(slots, rows)
		}
	}
}

// isLoose reports whether an order begins and ends with any words at all, which makes it no better than the catch-all.
func isLoose(order []element) bool {
	return order[0].isOther() && order[len(order)-1].isOther()
}

// mergeSlots returns one order of all the slots that keeps the order of each sequence, if there is one.
func mergeSlots(sequences [][]slot) (merged []slot, ok bool) {
	rest := slices.Clone(sequences)
	for {
		if rest = filtered(rest, func(s []slot) bool { return len(s) > 0 }); len(rest) == 0 {
			return merged, true
		}
		i := slices.IndexFunc(rest, func(s []slot) bool {
			return every(rest, func(other []slot) bool { return !slices.Contains(other[1:], s[0]) })
		})
		if i < 0 {
			return nil, false
		}
		next := rest[i][0]
		for k := range rest {
			if rest[k][0] == next {
				rest[k] = rest[k][1:]
			}
		}
		merged = append(merged, next)
	}
}

// gap is the words between two fields of a row.
type gap struct {
	words  []word
	weight float64
}

// order describes some rows, whose slots are among the given ones. A strict order leaves out more of what is unusual.
func (d *draft) order(slots []slot, rows []*example, strict bool) (elements []element) {
	before, between := map[slot][]gap{}, map[slot][]gap{}
	var last []gap
	for _, x := range rows {
		own := slotsOf(x.marks)
		for i, m := range x.marks {
			g := gap{x.wordsIn(x.gap(i)), x.weight}
			if i > 0 && x.marks[i-1].field != m.field {
				own = own[1:]
			}
			if i > 0 && x.marks[i-1].field == m.field {
				between[own[0]] = append(between[own[0]], g)
			} else {
				before[own[0]] = append(before[own[0]], g)
			}
		}
		last = append(last, gap{x.wordsIn(x.gap(len(x.marks))), x.weight})
	}
	rare := 0.03
	if strict {
		rare = 0.2
	}
	for _, s := range slots {
		step := append(d.separator(before[s], rare), element{field: s.field})
		if weightOf(between[s]) > rare*weightOf(before[s]) {
			again := append(d.separator(between[s], rare), element{field: s.field})
			step = append(step, element{field: -1, group: again, optional: true, repeated: true})
		}
		if len(before[s]) < len(rows) {
			step = []element{{field: -1, group: step, optional: true}}
		}
		elements = append(elements, step...)
	}
	return append(elements, d.separator(last, rare)...)
}

func weightOf(gaps []gap) (weight float64) {
	for _, g := range gaps {
		weight += g.weight
	}
	return weight
}

// separator returns elements that match some gaps, but for a share of rare ones.
func (d *draft) separator(gaps []gap, rare float64) []element {
	const mostChoices, mostFixed = 5, 4
	total := weightOf(gaps)
	var ends [2][]element // the words that nearly all the gaps begin with, and end with
	for side := range ends {
		for range mostFixed {
			var outer tally[term]
			cut := func(g gap) (term, gap) {
				at := side * (len(g.words) - 1)
				return d.literal(g.words[at].text), gap{g.words[1-side : len(g.words)-side], g.weight}
			}
			full := filtered(gaps, func(g gap) bool { return len(g.words) > 0 })
			for _, g := range full {
				t, _ := cut(g)
				outer.add(t, g.weight)
			}
			common := outer.top(1, (1-rare)*total)
			if len(common) == 0 {
				break
			}
			gaps, ends[side] = nil, slices.Insert(ends[side], (1-side)*len(ends[side]), literalElement(common[0]))
			for _, g := range full {
				if t, rest := cut(g); t == common[0] {
					gaps = append(gaps, rest)
				}
			}
		}
	}
	var used tally[term]
	var phrases tally[string]
	var lengths [3]float64
	terms := map[string][]term{} // by phrase
	for _, g := range gaps {
		lengths[min(len(g.words), 2)] += g.weight
		literals := mapped(g.words, func(w word) term { return d.literal(w.text) })
		if text := d.names.terms(literals); text != "" {
			phrases.add(text, g.weight)
			terms[text] = literals
		}
		for _, t := range distinct(literals) {
			used.add(t, g.weight)
		}
	}
	if lengths[1]+lengths[2] <= rare*total {
		return slices.Concat(ends[0], ends[1])
	}
	if usual := phrases.top(1, lengths[1]+lengths[2]-rare*total/3); len(usual) > 0 && len(terms[usual[0]]) > 1 && len(terms[usual[0]]) <= mostFixed {
		phrase := element{field: -1, group: mapped(terms[usual[0]], func(t term) element { return literalElement(t) }), optional: true}
		return slices.Concat(ends[0], []element{phrase}, ends[1])
	}
	middle := literalElement(used.top(mostChoices, rare*total/3)...)
	middle.optional, middle.repeated = lengths[0] > rare*total/3, lengths[2] > rare*total/3
	unlisted := filtered(gaps, func(g gap) bool {
		return !every(g.words, func(w word) bool { return slices.Contains(middle.literals, d.literal(w.text)) })
	})
	jumbled := middle.repeated && len(filtered(middle.literals, func(t term) bool { return !isSign(t.literal) })) > 2
	if weightOf(unlisted) > rare*total || len(middle.literals) == 0 || jumbled {
		middle.literals, middle.repeated = nil, true
	}
	return slices.Concat(ends[0], []element{middle}, ends[1])
}
