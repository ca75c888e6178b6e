// Package filter picks out the rules that one text can use, before it is parsed.
//
// A rule stays if the text has every terminal that the rule needs and, with
// length filtering, enough positions for it. Boullier and Sagot's b-filter looks
// at every rule; Dohmann and Deeds's terminal tree leaves most of the others
// unseen. All filters keep the same rules, and so none changes a forest.
package filter

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// Rules is a grammar as the filters see it. Rules are numbered from 0 as they are added.
type Rules struct {
	terminals int
	bounds    []int32
	needs     []int32 // ascending within each rule
	lengths   []int32
	longest   int32
	lexical   int // how many need a terminal
}

// NewRules returns a grammar over the terminals from 0 to terminals-1, with room for so many rules and symbols.
func NewRules(terminals, rules, symbols int) *Rules {
	return &Rules{terminals: terminals, bounds: make([]int32, 1, rules+1), needs: make([]int32, 0, symbols), lengths: make([]int32, 0, rules)}
}

// Add appends a rule that cannot match without all of needs, nor in less than length positions.
func (r *Rules) Add(needs []int32, length int32) {
	first := len(r.needs)
	r.lexical += min(1, len(needs))
	r.needs = append(r.needs, needs...)
	slices.Sort(r.needs[first:])
	r.needs = r.needs[:first+len(slices.Compact(r.needs[first:]))]
	r.bounds, r.lengths, r.longest = append(r.bounds, int32(len(r.needs))), append(r.lengths, length), max(r.longest, length)
}

// Len returns the number of rules.
func (r *Rules) Len() int { return len(r.lengths) }

func (r *Rules) of(rule int32) []int32 { return r.needs[r.bounds[rule]:r.bounds[rule+1]] }

// AnyLength as Input.Length turns length filtering off.
const AnyLength = math.MaxInt32

// Input is a text as the filters see it. The zero value needs Reset.
type Input struct {
	Length  int32
	present []bool
	list    []int32
}

// Reset makes it a text of the given length with none of the terminals of r.
func (in *Input) Reset(r *Rules, length int32) {
	for _, terminal := range in.list {
		in.present[terminal] = false
	}
	if len(in.present) != r.terminals {
		in.present = make([]bool, r.terminals)
	}
	in.Length, in.list = length, in.list[:0]
}

// Add notes that the text has a terminal.
func (in *Input) Add(terminal int32) {
	if !in.present[terminal] {
		in.present[terminal], in.list = true, append(in.list, terminal)
	}
}

func (in *Input) hasAll(terminals []int32) bool {
	for _, terminal := range terminals {
		if !in.present[terminal] {
			return false
		}
	}
	return true
}

// deepestAbsent returns the last terminal that the text lacks, or -1.
func (in *Input) deepestAbsent() int32 {
	terminal := int32(len(in.present) - 1)
	for terminal >= 0 && in.present[terminal] {
		terminal--
	}
	return terminal
}

// Filter is safe for concurrent use.
type Filter interface {
	// Keep appends the rules that the input can use, in any order. touched is
	// the number of rules, and of nodes of a tree, that it has looked at or copied.
	Keep(kept []int32, in *Input) (rules []int32, touched int)
}

// Keep is the b-filter.
func (r *Rules) Keep(kept []int32, in *Input) ([]int32, int) {
	first := int32(0)
	for rule, end := range r.bounds[1:] {
		if in.hasAll(r.needs[first:end]) && r.lengths[rule] <= in.Length {
			kept = append(kept, int32(rule))
		}
		first = end
	}
	return kept, r.Len()
}

// keepShort appends those of some rules that are not too long for the input.
func (r *Rules) keepShort(kept, rules []int32, in *Input) []int32 {
	if in.Length >= r.longest {
		return append(kept, rules...)
	}
	for _, rule := range rules {
		if r.lengths[rule] <= in.Length {
			kept = append(kept, rule)
		}
	}
	return kept
}

// sorted returns the rules' numbers in the order of their terminals, as in a
// dictionary. A rule that has run out of them counts as going on with end.
func (r *Rules) sorted(end int32) []int32 {
	type keyed struct {
		head uint64 // as many terminals as fit, so that most comparisons need not read the rule
		rule int32
	}
	at := func(needs []int32, i int) int32 {
		if i < len(needs) {
			return needs[i]
		}
		return end
	}
	width := bits.Len(uint(r.terminals + 1))
	all := make([]keyed, r.Len())
	for rule := range all {
		k := keyed{rule: int32(rule)}
		for i, needs := 0, r.of(k.rule); i < 64/width; i++ {
			k.head = k.head<<width | uint64(at(needs, i)+1)
		}
		all[rule] = k
	}
	slices.SortFunc(all, func(a, b keyed) int {
		if a.head != b.head {
			return cmp.Compare(a.head, b.head)
		}
		x, y := r.of(a.rule), r.of(b.rule)
		n := min(len(x), len(y))
		return cmp.Or(slices.Compare(x[:n], y[:n]), cmp.Compare(at(x, n), at(y, n)))
	})
	order := make([]int32, len(all))
	for i, k := range all {
		order[i] = k.rule
	}
	return order
}
