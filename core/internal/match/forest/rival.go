package forest

// Rival returns the best tree of a valid symbol node among those that make the
// node itself in its rank-th best way, or nil if it has no such way. Rank 0 is BestTree.
func (f *Forest) Rival(n Ref, rank int) Tree {
	if f.choice(n, rank) == nil {
		return nil
	}
	return f.tree(n, []turn{{0, n, rank}}, nil)
}
