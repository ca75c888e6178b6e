package forest

import "github.com/espalier-ide/espalier/core/internal/work"

// EachRule visits the rules that some tree of a valid symbol node uses over a
// span that is not empty, each once.
func (f *Forest) EachRule(root Ref, visit func(rule int32)) {
	seen, todo := f.seen[:0], append(f.refs[:0], root)
	f.visited = work.Extend(f.visited, len(f.g.Rules))
	f.visits++
	f.meter.Spend(len(f.nodes) / 64)
	for len(todo) > 0 && f.meter.Spend(1) {
		n := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		first := f.firstLink(n) // which may add nodes
		seen = work.Extend(seen, len(f.nodes))
		for i := first; i != None && f.nodes[n].from < f.nodes[n].to; i = f.links[i].next {
			l := f.links[i]
			f.meter.Spend(1)
			if l.rule != None && f.visited[l.rule] != f.visits {
				f.visited[l.rule] = f.visits
				visit(l.rule)
			}
			for _, part := range [2]Ref{l.left, l.right} {
				if part >= 0 && !seen[part] {
					seen[part], todo = true, append(todo, part)
				}
			}
		}
	}
	f.seen, f.refs = seen, todo
}
