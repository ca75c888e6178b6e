package forest

// The engines see a [Text] as a run of leaves, one for each token. Everything that
// is read from the forest sees one leaf for the run, with an edge of the forest's own.

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// firstText is the number of the forest's first edge. No lattice has that many.
const firstText = 1 << 30

// texts is the edges of the runs that have been read.
type texts struct {
	edges  []lattice.Edge
	bySpan map[[2]int32]Ref

	judged, refs []Ref // scratch
}

func (t *texts) forget() {
	const small = 64 // A larger map takes longer to clear than to make again.
	switch {
	case len(t.edges) > small:
		t.bySpan = nil
	case len(t.edges) > 0:
		clear(t.bySpan)
	}
	t.edges = t.edges[:0]
}

func (f *Forest) edge(leaf Ref) *lattice.Edge {
	i := int(Edge(leaf))
	if uint(i) < uint(len(f.lat.Edges)) {
		return &f.lat.Edges[i]
	}
	return &f.texts.edges[i-firstText]
}

// isText reports whether r is a [Text], or one of its tokens.
func (f *Forest) isText(r Ref) bool { return r < None && f.g.Symbols[f.Symbol(r)].Free }

// textLeaf returns the leaf of a whole [Text].
func (f *Forest) textLeaf(from, to int32) Ref {
	t := &f.texts
	leaf, known := t.bySpan[[2]int32{from, to}]
	if !known {
		if t.bySpan == nil {
			t.bySpan = map[[2]int32]Ref{}
		}
		leaf = Leaf(int32(firstText + len(t.edges)))
		t.edges = append(t.edges, lattice.Edge{Terminal: f.g.Symbols[f.g.Text].Terminal, From: from, To: to})
		t.bySpan[[2]int32{from, to}] = leaf
		f.Keep(48)
	}
	return leaf
}

// joinTexts appends children to dst with one leaf for each [Text]. The two may share memory.
func (f *Forest) joinTexts(dst, children []Ref) []Ref {
	f.meter.Spend(len(children))
	for i := 0; i < len(children); i++ {
		child := children[i]
		if f.isText(child) {
			for i+1 < len(children) && f.Symbol(children[i+1]) == f.g.MoreText {
				i++
			}
			child = f.textLeaf(f.edge(child).From, f.edge(children[i]).To)
		}
		dst = append(dst, child)
	}
	return dst
}

// EndsInText reports whether the last thing in a valid node's best tree is a
// [Text]: no terminal follows it, and no guard that looks ahead.
func (f *Forest) EndsInText(n Ref) bool {
	if budget := 64; f.allEndInText(n, None, &budget) {
		return true
	}
	// The nodes to look at, the last in the text first: the one that ends where n does, and the empty ones after it.
	for todo := []Ref{n}; len(todo) > 0; {
		n, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if n < None {
			return f.isText(n)
		}
		id, children := f.Best(n, f.texts.refs[:0])
		f.texts.refs = children
		if id == None || !f.listChildren(&f.g.Rules[id], children) {
			return false
		}
		taken := 0 // the children up to the last that is not empty
		for i, child := range slices.Backward(children) {
			if from, to := f.Span(child); from < to {
				taken = i + 1
				break
			}
		}
		looks, steps := f.replayer.LooksAhead(f.g, &f.g.Rules[id], f.nodes[n].from, f.children, int32(taken), f)
		if !f.meter.Spend(1+steps) || looks {
			return false
		}
		todo = append(todo, children[max(taken-1, 0):]...)
	}
	return false
}

// allEndInText reports whether a few links show that every tree of a node ends in a [Text]. That spares
// listing its children, which for each of a long run's places would be quadratic. An item is one of rule's.
func (f *Forest) allEndInText(n Ref, rule int32, budget *int) bool {
	if n <= None {
		return f.isText(n)
	}
	if f.nodes[n].from == f.nodes[n].to {
		return false
	}
	for i := f.firstLink(n); i != None; i = f.links[i].next {
		l := f.links[i]
		if l.rule != None {
			rule = l.rule
		}
		if *budget--; *budget < 0 || !f.meter.Spend(1) {
			return false
		}
		last := l.left
		if l.right != None {
			if last = l.right; f.replayer.MayLookAhead(f.g, &f.g.Rules[rule], f.Symbol(last)) {
				return false
			}
		}
		if !f.allEndInText(last, rule, budget) {
			return false
		}
	}
	return true
}
