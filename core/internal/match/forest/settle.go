package forest

import "github.com/espalier-ide/espalier/core/internal/work"

// settler gives nodes their best score, children first. On the way it runs the
// validators that name children, and drops the links that they leave without a
// tree. Cycles are found as strongly connected components, by Pearce's algorithm.
type settler struct {
	scores []Score
	order  []int32 // 0 before the visit, settled after it, else the lowest visit that it reaches
	frames []frame
	open   []Ref // visited, and waiting for their component's first node
	visits int32
	sink   int32 // keeps sweep's reads from being optimized away

	path     []int32 // scratch of eachSequence
	sequence []Ref

	screened int  // links that needsJudging has read
	judged   bool // its answer
	cycles   bool // a component had one
	rejected bool // some node may be dead
}

const settled = -1

type frame struct {
	node        Ref
	link, visit int32
	cyclic      bool
}

func (s *settler) reset() {
	s.scores, s.order, s.frames, s.open = s.scores[:0], s.order[:0], s.frames[:0], s.open[:0]
	s.visits, s.screened, s.judged, s.cycles, s.rejected = 0, 0, false, false, false
}

// Valid reports whether a symbol node has a tree that all validators accept.
// It must have said so before anything else is read from the node.
func (f *Forest) Valid(n Ref) bool {
	return !f.needsJudging() || f.settle(n, true) && !f.settler.scores[n].IsDead()
}

// needsJudging reports whether any rule in the forest has a validator that
// names children. Most stretches of a search use none, though the grammar does.
func (f *Forest) needsJudging() bool {
	s := &f.settler
	if !f.g.HasJudged {
		return false
	}
	for ; s.screened < len(f.links) && !s.judged; s.screened++ {
		rule := f.links[s.screened].rule
		s.judged = rule == deferredRule || rule != None && len(f.g.Rules[rule].ChildChecks) > 0
	}
	return s.judged
}

func (f *Forest) enter(n Ref) {
	s := &f.settler
	first := f.firstLink(n)
	f.coverNodes()
	s.visits++
	s.order[n], s.scores[n] = s.visits, dead
	work.Add(&s.frames, frame{node: n, link: first, visit: s.visits})
}

func (f *Forest) coverNodes() {
	if s := &f.settler; len(s.order) < len(f.nodes) {
		s.order, s.scores = work.Extend(s.order, len(f.nodes)), work.Extend(s.scores, len(f.nodes))
	}
}

// denseLinks is the number of links a node must have on average for sweep to pay.
const denseLinks = 16

// sweep settles a dense forest whole, in the order in which it lies in memory.
// That is several times faster than following links from a root, though it
// includes nodes that no match needs. Leo chains and validators must stay lazy.
func (f *Forest) sweep() {
	if len(f.settler.order) > 0 || len(f.links) < denseLinks*len(f.nodes) || len(f.chains) > 0 || f.g.HasJudged {
		return
	}
	f.coverNodes()
	const linksInCacheLine = 4
	read := int32(0)
	for n := range Ref(len(f.nodes)) {
		// Reading ahead in order lets the processor prefetch what the lists would miss one by one.
		for ; read < f.nodes[n].link; read += linksInCacheLine {
			f.settler.sink += f.links[read].next
		}
		if !f.settle(n, false) {
			return
		}
	}
}

// settle scores root and all below it. It returns false if the meter stops it.
func (f *Forest) settle(root Ref, judging bool) bool {
	s := &f.settler
	f.sweep()
	if int(root) < len(s.order) && s.order[root] == settled {
		return true
	}
	f.enter(root)
	if !f.meter.Hold(f.Bytes()) {
		return false
	}
visit:
	for len(s.frames) > 0 {
		top := &s.frames[len(s.frames)-1]
		n, best, steps := top.node, s.scores[top.node], 1
		for i := top.link; i != None; steps++ {
			l := &f.links[i]
			for _, part := range [2]Ref{l.left, l.right} {
				if part < 0 || s.order[part] == settled {
					continue
				}
				if s.order[part] == 0 {
					top.link, s.scores[n] = i, best // The link is looked at again afterwards.
					f.meter.Spend(steps)
					f.enter(part)
					continue visit
				}
				s.order[n], top.cyclic = min(s.order[n], s.order[part]), true
			}
			if through := f.linkScore(l); through.less(best) {
				best = through
			}
			i = l.next
		}
		s.scores[n] = best.Capped()
		done := *top
		s.frames = s.frames[:len(s.frames)-1]
		f.leave(done, judging && f.g.HasJudged)
		if !f.meter.Spend(steps) {
			return false
		}
	}
	return true
}

func (f *Forest) leave(fr frame, judging bool) {
	s := &f.settler
	if !fr.cyclic {
		if judging && f.judgeNode(fr.node) {
			s.scores[fr.node] = f.bestLink(fr.node)
		}
		f.finish(fr.node)
		return
	}
	s.open = append(s.open, fr.node)
	if s.order[fr.node] < fr.visit {
		return
	}
	first := len(s.open) - 1
	for first > 0 && s.order[s.open[first-1]] >= fr.visit {
		first--
	}
	f.settleCycle(s.open[first:], judging)
	s.open = s.open[:first]
}

// settleCycle relaxes a component until nothing improves. Every round of a
// cycle adds a node, so that ends. No validator's children lie on the cycle.
func (f *Forest) settleCycle(component []Ref, judging bool) {
	s := &f.settler
	s.cycles = true
	for _, n := range component {
		s.scores[n] = dead
		if judging {
			f.judgeNode(n)
		}
	}
	for improved := true; improved && f.meter.Err() == nil; {
		improved = false
		for _, n := range component {
			if best := f.bestLink(n); best.less(s.scores[n]) {
				s.scores[n], improved = best, true
			}
		}
	}
	for _, n := range component {
		f.finish(n)
	}
}

func (f *Forest) bestLink(n Ref) Score {
	best := dead
	for i := f.nodes[n].link; i != None; i = f.links[i].next {
		if through := f.linkScore(&f.links[i]); through.less(best) {
			best = through
		}
		f.meter.Spend(1)
	}
	return best.Capped()
}

func (f *Forest) finish(n Ref) {
	f.settler.order[n] = settled
	if !f.settler.rejected {
		return
	}
	for at := &f.nodes[n].link; *at != None; {
		if l := &f.links[*at]; f.linkScore(l).IsDead() {
			*at = l.next
		} else {
			at = &l.next
		}
	}
}
