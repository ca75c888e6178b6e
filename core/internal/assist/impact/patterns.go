package impact

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// rulePair is one rule before and after an edit of its pattern.
type rulePair struct {
	*comparison
	old, next *rule
}

// differ returns what a text needs for two parts to match it in other ways, or in another order.
// It recurses on their nesting, which the reader limits.
func (r rulePair) differ(p, q *syntax.Pattern) *Need {
	switch {
	case r.before.hashPattern(r.old, p) == r.after.hashPattern(r.next, q):
		return nil
	case p.Kind == syntax.Choice || q.Kind == syntax.Choice:
		return r.differInChoices(itemsOf(p, syntax.Choice), itemsOf(q, syntax.Choice))
	case p.Kind == syntax.Sequence || q.Kind == syntax.Sequence:
		return r.differInSequences(itemsOf(p, syntax.Sequence), itemsOf(q, syntax.Sequence))
	case p.Kind == q.Kind && p.Min == q.Min && p.Max == q.Max && p.Label == q.Label && len(p.Items) == 1:
		return r.differ(&p.Items[0], &q.Items[0])
	}
	return r.differWholly([]syntax.Pattern{*p}, []syntax.Pattern{*q})
}

// itemsOf returns a part as the items of a choice or a sequence.
func itemsOf(p *syntax.Pattern, kind syntax.Kind) []syntax.Pattern {
	if p.Kind == kind {
		return p.Items
	}
	return []syntax.Pattern{*p}
}

func (r rulePair) differInChoices(before, after []syntax.Pattern) *Need {
	var ways []*Need
	align(r.before.hashPatterns(r.old, before), r.after.hashPatterns(r.next, after), func(_, _ int) {}, func(a, b span) {
		gone, added := of(before, a), of(after, b)
		for ; len(gone) > 0 && len(added) > 0; gone, added = gone[1:], added[1:] {
			ways = append(ways, r.differ(&gone[0], &added[0]))
		}
		ways = append(append(ways, r.before.mayEach(r.old, gone)...), r.after.mayEach(r.next, added)...)
	})
	return anyOf(ways...)
}

// differInSequences needs a difference in the middle, and all that stands around it.
func (r rulePair) differInSequences(before, after []syntax.Pattern) *Need {
	head, tail := sharedEnds(r.before.hashPatterns(r.old, before), r.after.hashPatterns(r.next, after))
	gone, added := before[head:len(before)-tail], after[head:len(after)-tail]
	var middle *Need
	if len(gone) == 1 && len(added) == 1 {
		middle = r.differ(&gone[0], &added[0])
	} else {
		middle = r.differWholly(gone, added)
	}
	around := slices.Concat(before[:head], before[len(before)-tail:])
	return allOf(slices.Concat([]*Need{middle}, r.before.mayEach(r.old, around))...)
}

// differWholly compares two sequences. They agree where neither matches, and where both are as good as absent.
func (r rulePair) differWholly(before, after []syntax.Pattern) *Need {
	matches := anyOf(allOf(r.before.mayEach(r.old, before)...), allOf(r.after.mayEach(r.next, after)...))
	return allOf(matches, anyOf(r.before.mayMatter(r.old, before), r.after.mayMatter(r.next, after)))
}

// mayMatter returns what a text needs for a sequence to do anything but match the empty string everywhere.
func (s *side) mayMatter(r *rule, items []syntax.Pattern) *Need {
	var ways []*Need
	stopsText := s.HasText && s.Settings.Search // a guard can be what a [Text] stops at
	for i := range items {
		if p := &items[i]; p.IsOptional() || p.IsNegation() && !stopsText {
			ways = append(ways, s.may(r, &p.Items[0]))
		} else {
			return Always
		}
	}
	return anyOf(ways...)
}
