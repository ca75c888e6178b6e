package forest

import "slices"

// judgeNode runs the validators that name children on each sequence of n's
// children, and reports whether any failed. All below n is settled.
func (f *Forest) judgeNode(n Ref) (changed bool) {
	if f.nodes[n].symbol == None {
		return false
	}
	// The list is rebuilt, since links added on the way must not be judged again.
	i := f.nodes[n].link
	f.nodes[n].link = None
	for i != None {
		l := f.links[i]
		if len(f.g.Rules[l.rule].ChildChecks) == 0 || f.judgeLink(n, l) {
			f.links[i].next, f.nodes[n].link = f.nodes[n].link, i
		} else {
			changed, f.settler.rejected = true, true
		}
		i = l.next
	}
	return changed
}

// judgeLink reports whether every sequence through l is valid. If not, it gives
// n a link of its own for each that is.
func (f *Forest) judgeLink(n Ref, l link) bool {
	if f.linkScore(&l).IsDead() {
		return false
	}
	var valid [][]Ref
	all := true
	f.eachSequence(l, func(children []Ref, last bool) {
		joined := children
		if f.g.HasText {
			f.texts.judged = f.joinTexts(f.texts.judged[:0], children)
			joined = f.texts.judged
		}
		if !f.judge.Children(l.rule, n, joined) {
			all = false
		} else if (!last || !all) && f.Keep(24+4*len(children)) {
			valid = append(valid, slices.Clone(children))
		}
	})
	if all {
		return true
	}
	for _, children := range valid {
		left := Ref(None)
		for _, child := range children {
			_, to := f.Span(child)
			prefix := f.AddNode(None, f.nodes[n].from, to)
			f.Link(prefix, None, left, child)
			f.coverNodes()
			f.settler.scores[prefix], f.settler.order[prefix] = f.bestLink(prefix), settled
			left = prefix
		}
		f.Link(n, l.rule, left, None)
	}
	return false
}

// eachSequence visits the sequences of children through a link, and tells which is the last.
func (f *Forest) eachSequence(l link, visit func(children []Ref, last bool)) {
	s := &f.settler
	path := s.path[:0] // links, from the last child back
	for left := l.left; f.meter.Spend(4 + len(path)); {
		for ; left != None; left = f.links[f.nodes[left].link].left {
			path = append(path, f.nodes[left].link)
		}
		children := s.sequence[:0]
		for _, i := range slices.Backward(path) {
			if right := f.links[i].right; right != None {
				children = append(children, right)
			}
		}
		if l.right != None {
			children = append(children, l.right)
		}
		for len(path) > 0 && f.links[path[len(path)-1]].next == None {
			path = path[:len(path)-1]
		}
		s.path, s.sequence = path, children
		visit(children, len(path) == 0)
		if len(path) == 0 {
			return
		}
		turn := &path[len(path)-1]
		*turn = f.links[*turn].next
		left = f.links[*turn].left
	}
}
