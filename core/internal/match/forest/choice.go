package forest

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// vertex lists the choices of one node lazily and in order, as in Jiménez and
// Marzal's algorithm for the k shortest paths.
//
// Which of two prefixes takes the earlier alternative depends on the rule and on
// the children that follow, so a prefix node has a vertex for each such context.
type vertex struct {
	node Ref
	rule int32   // None for a symbol node
	next []int32 // the steps of the rule's Pattern from which the children that follow are accepted

	found      []*choice
	candidates work.Heap[*choice]
	wanted     []request // choices that must be offered as candidates before the next is found
	asked      int       // how many choices had been found when wanted was last filled, plus 1
	exhausted  bool
}

type vertexKey struct {
	node Ref
	rule int32
	next string
}

// request names the choice through a link that uses the index-th choice of its prefix.
type request struct {
	link  int32
	index int
}

const (
	choiceSteps = 20
	choiceBytes = 120
	vertexBytes = 250
)

var accepted = []int32{grammar.End}

func (f *Forest) vertexOf(n Ref, rule int32, next []int32) *vertex {
	var steps []byte
	for _, step := range next {
		steps = binary.LittleEndian.AppendUint32(steps, uint32(step))
	}
	if next == nil {
		rule = None // Plain sequences have no alternatives to tell apart.
	}
	key := vertexKey{n, rule, string(steps)}
	v := f.vertices[key]
	if v == nil {
		if f.vertices == nil {
			f.vertices = map[vertexKey]*vertex{}
		}
		v = &vertex{node: n, rule: rule, next: next}
		f.vertices[key] = v
		f.Keep(vertexBytes)
	}
	return v
}

// choice returns the rank-th best way to make a valid symbol node, from 0, or nil.
func (f *Forest) choice(n Ref, rank int) *choice {
	if !f.settle(n, true) {
		return nil
	}
	type goal struct {
		v     *vertex
		index int
	}
	root := f.vertexOf(n, None, nil)
	for goals := []goal{{root, rank}}; len(goals) > 0; {
		if !f.meter.Spend(choiceSteps) {
			return nil
		}
		v, index := goals[len(goals)-1].v, goals[len(goals)-1].index
		switch {
		case index < len(v.found) || v.exhausted:
			goals = goals[:len(goals)-1]
		case v.asked <= len(v.found):
			f.ask(v)
		case len(v.wanted) > 0:
			r := v.wanted[len(v.wanted)-1]
			if prefix := f.offer(v, r); prefix != nil {
				goals = append(goals, goal{prefix, r.index})
			} else {
				v.wanted = v.wanted[:len(v.wanted)-1]
			}
		case len(v.candidates) > 0:
			v.found = append(v.found, v.candidates.Pop(f.compareChoices))
		default:
			v.exhausted = true
		}
	}
	if rank >= len(root.found) {
		return nil
	}
	return root.found[rank]
}

// ask lists what could be v's next choice. The first lies on a tight link;
// leaving the others for later also keeps it from going round a cycle.
func (f *Forest) ask(v *vertex) {
	v.asked = len(v.found) + 1
	if len(v.found) <= 1 {
		for i := f.nodes[v.node].link; i != None; i = f.links[i].next {
			if f.isTight(v.node, &f.links[i]) == (len(v.found) == 0) {
				v.wanted = append(v.wanted, request{link: i})
			}
		}
	}
	if len(v.found) > 0 {
		if last := v.found[len(v.found)-1]; f.links[last.link].left != None {
			v.wanted = append(v.wanted, request{last.link, last.index + 1})
		}
	}
}

// offer makes r a candidate of v, if there is such a choice. If that is not yet
// known, it returns the vertex that has to find out.
func (f *Forest) offer(v *vertex, r request) *vertex {
	l := f.links[r.link]
	rule, next := v.rule, v.next
	if l.rule != None && f.g.Rules[l.rule].Pattern != nil {
		rule, next = l.rule, accepted
	}
	before := next
	if l.right != None && next != nil {
		before = f.stepsOver(rule, l.right, next)
	}
	c := choice{score: f.ownScore(&l), rule: l.rule, link: r.link, index: r.index}
	if l.left == None {
		c.children = &sequence{child: None}
		if next != nil {
			f.goOn(c.children, rule, f.g.Rules[rule].Pattern.Start, f.nodes[v.node].from, before)
		}
	} else {
		prefix := f.vertexOf(l.left, rule, before)
		if r.index >= len(prefix.found) {
			if prefix.exhausted {
				return nil
			}
			return prefix
		}
		c.score, c.children = c.score.Plus(prefix.found[r.index].score), prefix.found[r.index].children
	}
	if rest := c.children; l.right != None {
		c.children = &sequence{rest: rest, child: l.right, to: f.nodes[v.node].to, length: rest.length + 1}
		if f.g.HasText && f.Symbol(l.right) == f.g.MoreText {
			c.children.rest, c.children.child, c.children.length = rest.rest, rest.child, rest.length
		}
		if next != nil {
			f.goOn(c.children, rule, f.g.Rules[rule].Pattern.Steps[rest.step].Next, c.children.to, next)
		}
	}
	f.Keep(choiceBytes)
	v.candidates.Push(new(c), f.compareChoices)
	return nil
}

// stepsOver returns the steps that consume child and can go on to one of next.
func (f *Forest) stepsOver(rule int32, child Ref, next []int32) []int32 {
	p, symbol := f.g.Rules[rule].Pattern, f.Symbol(child)
	_, to := f.Span(child)
	steps := []int32{}
	for _, step := range p.StepsOn(symbol) {
		if f.goOn(&sequence{}, rule, p.Steps[step].Next, to, next) {
			steps = append(steps, step)
		}
	}
	return steps
}

// goOn records in s the most preferred of the steps in next that follow from step, if any does.
func (f *Forest) goOn(s *sequence, rule, step, position int32, next []int32) bool {
	at := [3]int32{rule, step, position}
	if f.fork.ranks != nil && f.fork.at == at {
		f.meter.Spend(1 + len(next))
		return f.fork.prefer(s, next)
	}
	f.steps = f.replayer.Next(f.steps[:0], f.g.Rules[rule].Pattern, step, position, f)
	f.meter.Spend(len(f.steps))
	if len(f.steps) >= wideFork {
		f.fork = fork{at, make(map[int32]int32, len(f.steps))}
		for rank, step := range f.steps {
			f.fork.ranks[step] = int32(rank)
		}
	}
	rank := slices.IndexFunc(f.steps, func(candidate int32) bool {
		_, found := slices.BinarySearch(next, candidate)
		return found
	})
	if rank >= 0 {
		s.step, s.rank = f.steps[rank], int32(rank)
	}
	return rank >= 0
}

// fork is the last place where goOn found wideFork steps or more. Each alternative
// there that matches asks for them again, which would take quadratic time.
type fork struct {
	at    [3]int32 // the rule, the step and the position
	ranks map[int32]int32
}

const wideFork = 256

// prefer is goOn at this fork.
func (k *fork) prefer(s *sequence, next []int32) (found bool) {
	for _, step := range next {
		if rank, ok := k.ranks[step]; ok && (!found || rank < s.rank) {
			s.step, s.rank, found = step, rank, true
		}
	}
	return found
}

// sequence is some children of a node, from the first on. Sequences share their beginnings.
type sequence struct {
	rest   *sequence // all but the last child; nil for no children
	child  Ref       // of a [Text], its first token
	to     int32     // where the child ends
	length int32

	// step is where the earliest way through the rule goes on after these
	// children, and rank is its place among the steps that might have come next.
	step, rank int32
}

// choice is one way to make a node.
type choice struct {
	score    Score // with each child's best tree
	rule     int32 // None for a prefix node
	children *sequence

	link  int32 // through which it was made,
	index int   // and from which of its prefix's choices
}

// unpack returns the rule and appends the children. A nil choice has the rule None.
func (f *Forest) unpack(c *choice, dst []Ref) (int32, []Ref) {
	if c == nil {
		return None, dst
	}
	base := len(dst)
	for s := c.children; s.rest != nil; s = s.rest {
		if f.g.HasText && f.isText(s.child) {
			dst = append(dst, f.textLeaf(f.edge(s.child).From, s.to))
		} else {
			dst = append(dst, s.child)
		}
	}
	slices.Reverse(dst[base:])
	return c.rule, dst
}

// compareChoices orders the choices of one node as trees rank.
func (f *Forest) compareChoices(a, b *choice) int {
	if order := a.score.Compare(b.score); order != 0 {
		return order
	}
	return f.breakTie(a, b)
}

// breakTie prefers the earlier rule; then the longer first child, second child
// and so on; then the earlier alternative; then the earlier list entry.
func (f *Forest) breakTie(a, b *choice) int {
	if a.rule != b.rule {
		return cmp.Compare(a.rule, b.rule)
	}
	x, y, steps := a.children, b.children, 1
	for ; x.length > y.length; steps++ {
		x = x.rest
	}
	for ; y.length > x.length; steps++ {
		y = y.rest
	}
	// The walk goes backwards, so the difference seen last is the one that counts.
	var longer, alternative, entry int
	for ; x != y; x, y, steps = x.rest, y.rest, steps+1 {
		longer = cmp.Or(f.g.CompareEnds(x.to, y.to, f.isText(x.child), f.isText(y.child)), longer)
		alternative = cmp.Or(cmp.Compare(x.rank, y.rank), alternative)
		if x.child < None && y.child < None {
			entry = cmp.Or(cmp.Compare(Edge(x.child), Edge(y.child)), entry)
		}
	}
	f.meter.Spend(steps)
	return cmp.Or(longer, cmp.Compare(a.children.length, b.children.length), alternative, entry)
}

// ComparePrefixes breaks the tie between two ways to make one node by one rule, which go on
// from the prefix nodes a and b with a child that ends at the same place, later than both.
func (f *Forest) ComparePrefixes(a, b Ref) int {
	x, y := f.choice(a, 0), f.choice(b, 0)
	if x == nil || y == nil {
		return 0
	}
	return f.breakTie(x, y)
}
