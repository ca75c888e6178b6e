package forest

// Rival returns the best tree of a valid symbol node among those that make the
// node itself in its rank-th best way, or nil if it has no such way. Rank 0 is BestTree.
func (f *Forest) Rival(n Ref, rank int) Tree {
	if f.choice(n, rank) == nil {
		return nil
	}
	return f.tree(n, []turn{{0, n, rank}}, nil, nil)
}

// RunnerUp is Best for the second best way to make a node. If there is none, the rule is None.
func (f *Forest) RunnerUp(n Ref, dst []Ref) (rule int32, children []Ref) {
	return f.unpack(f.choice(n, 1), dst)
}
