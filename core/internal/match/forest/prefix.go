package forest

// An engine that keeps only what can be part of a best tree compares unfinished ones.
// It may ask about a node once all the links that end where the node does are made.

// Score ranks trees, or some parts of one. Less is better, and the zero value is that of no parts.
type Score struct{ score }

// Compare orders two scores.
func (s Score) Compare(t Score) int { return s.compare(t.score) }

// Plus returns the score of the parts of both.
func (s Score) Plus(t Score) Score { return Score{s.plus(t.score).capped()} }

// HasTree is false if validators have left one of the parts no tree.
func (s Score) HasTree() bool { return !s.isDead() }

// ScoreOf returns the score of a node's best tree.
func (f *Forest) ScoreOf(n Ref) Score {
	if !f.settle(n, true) {
		return Score{dead}
	}
	return Score{f.settler.scores[n]}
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
