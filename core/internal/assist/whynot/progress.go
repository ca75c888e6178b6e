package whynot

// A [Text] takes any token, so with one every attempt gets to the text's end, and
// that place says nothing. The probe then counts the other fragments that each
// item has taken, and stops where that count is greatest.

import "github.com/espalier-ide/espalier/core/internal/match/forest"

// credit counts one way to make a node: a prefix, and then a child. Either may be None.
func (p *probe) credit(n, prefix, child forest.Ref) {
	if p.g.HasText {
		p.taken = append(p.taken, make([]int32, p.s.Forest.Len()-len(p.taken))...)
		p.taken[n] = max(p.taken[n], p.takenBy(prefix)+p.takenBy(child))
	}
}

func (p *probe) takenBy(n forest.Ref) int32 {
	switch {
	case n >= 0 && int(n) < len(p.taken):
		return p.taken[n]
	case n < forest.None && !p.g.Symbols[p.s.Forest.Symbol(n)].Free:
		return 1
	}
	return 0
}

// progress returns the fragments that an item and the rules around it have taken.
func (p *probe) progress(it item) int32 { return p.set(it.origin).entered + p.takenBy(it.node) }

// bestSet returns the position of the set with the greatest progress, and of those the last.
func (p *probe) bestSet() (position, progress int32) {
	position = p.base
	for i := range p.sets {
		if s := &p.sets[i]; (s.first < s.last || s.matched) && s.progress >= progress {
			position, progress = p.base+int32(i), s.progress
		}
	}
	return position, progress
}
