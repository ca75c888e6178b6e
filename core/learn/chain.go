package learn

// Both of the teacher's models give each word of a row one of these states, so their scores can be multiplied.
// A field has six: its only, first, inner and last word, the word before it, and the rest of the gap after it.
// The row's edge counts as one more field, whose only state stands before the first word and after the last.

const (
	only = iota
	first
	inner
	last
	before
	after
	roles
)

// beam is the share of a word's best state below which a state is dropped.
const beam = 1e-5

type chain struct {
	fields, states int
	edge           int       // the state at both ends of a row
	next           [][]int32 // by state: those that may follow
	moves          []float32 // by state and state: the weight of that step

	// What the last call of forward found, by word.
	alpha, beta []float32
	active      [][]int32
}

func newChain(fields int) *chain {
	c := &chain{fields: fields, states: roles * (fields + 1), edge: roles * fields}
	c.next, c.moves = make([][]int32, c.states), make([]float32, c.states*c.states)
	for f := range fields + 1 {
		link := func(role int, to ...int) {
			for _, t := range to {
				c.next[roles*f+role] = append(c.next[roles*f+role], int32(t))
			}
		}
		link(only, roles*f+after, c.edge)
		link(after, roles*f+after, c.edge)
		for g := range fields {
			link(only, roles*g+only, roles*g+first, roles*g+before)
			link(after, roles*g+before)
		}
		if f < fields {
			c.next[roles*f+last] = c.next[roles*f+only]
			link(first, roles*f+inner, roles*f+last)
			link(inner, roles*f+inner, roles*f+last)
			link(before, roles*f+only, roles*f+first)
		}
	}
	return c
}

// group returns the field that a state is in, or the number of fields if it is in none.
func (c *chain) group(s int) int {
	if s%roles >= before {
		return c.fields
	}
	return s / roles
}

// step numbers a step, so that those which differ only in the length of a field are the same.
func (c *chain) step(s, t int) int {
	if s%roles == last {
		s += only - last
	}
	if t%roles == first {
		t += only - first
	}
	return s*c.states + t
}

// path returns the states that a row's marks give its words.
func (c *chain) path(r *row) []int {
	path, at, gap := make([]int, len(r.words)), 0, c.edge+after
	for _, m := range r.marks {
		from, to := r.wordAt(m.from), r.wordAt(m.to)
		if from == to {
			continue
		}
		for ; at < from; at++ {
			path[at] = gap
			if at == from-1 {
				path[at] = roles*m.field + before
			}
		}
		for ; at < to; at++ {
			path[at] = roles*m.field + inner
		}
		path[from], path[to-1], gap = roles*m.field+first, roles*m.field+last, roles*m.field+after
		if to-from == 1 {
			path[from] = roles*m.field + only
		}
	}
	for ; at < len(path); at++ {
		path[at] = gap
	}
	return path
}

// eachStep visits the steps of a path, from edge to edge.
func (c *chain) eachStep(path []int, visit func(step int)) {
	s := c.edge
	for _, t := range path {
		visit(c.step(s, t))
		s = t
	}
	visit(c.step(s, c.edge))
}

// forward sums the paths that lead to each state of each word, or with best takes the best of them.
// weights has a positive weight for each word and state.
func (c *chain) forward(weights []float32, best bool) (words int) {
	n, words := c.states, len(weights)/c.states
	c.alpha = append(c.alpha[:0], make([]float32, len(weights))...)
	for len(c.active) < words {
		c.active = append(c.active, nil)
	}
	for i := range words {
		alpha := c.alpha[i*n : (i+1)*n]
		c.eachActive(i-1, func(s int, a float32) {
			moves := c.moves[s*n : (s+1)*n]
			if best {
				for _, t := range c.next[s] {
					alpha[t] = max(alpha[t], a*moves[t])
				}
				return
			}
			for _, t := range c.next[s] {
				alpha[t] += a * moves[t]
			}
		})
		alpha[c.edge] = 0
		var top float32
		for t := range alpha {
			if alpha[t] *= weights[i*n+t]; i == words-1 {
				alpha[t] *= c.moves[t*n+c.edge]
			}
			if alpha[t] > top {
				top = alpha[t]
			}
		}
		active := c.active[i][:0]
		for t, a := range alpha {
			if a > beam*top {
				alpha[t], active = a/top, append(active, int32(t))
			}
		}
		c.active[i] = active
	}
	return words
}

func (c *chain) eachActive(i int, visit func(s int, alpha float32)) {
	if i < 0 {
		visit(c.edge, 1)
		return
	}
	for _, s := range c.active[i] {
		visit(int(s), c.alpha[i*c.states+int(s)])
	}
}

// belief is how likely a word is to have a state.
type belief struct {
	word, state int32
	p           float32
}

// believe appends the likely states of a row's words, last word first, and adds the likely steps to steps.
func (c *chain) believe(beliefs []belief, weights []float32, steps []float32, scale float32) []belief {
	const negligible = 0.002
	n, words := c.states, c.forward(weights, false)
	c.beta = append(c.beta[:0], make([]float32, n)...)
	from := len(beliefs)
	if words > 0 {
		var total float32
		c.eachActive(words-1, func(_ int, a float32) { total += a })
		c.eachActive(words-1, func(s int, a float32) {
			beliefs = append(beliefs, belief{int32(words - 1), int32(s), a / total})
			steps[c.step(s, c.edge)] += scale * a / total
		})
	}
	for i := words - 1; i >= 0; i-- {
		later := beliefs[from:]
		for _, b := range later {
			t := int(b.state)
			var total float32
			c.eachActive(i-1, func(s int, a float32) { total += a * c.moves[s*n+t] })
			c.eachActive(i-1, func(s int, a float32) {
				if p := b.p * a * c.moves[s*n+t] / total; p > 0 {
					c.beta[s] += p
					steps[c.step(s, t)] += scale * p
				}
			})
		}
		if from = len(beliefs); i > 0 {
			c.eachActive(i-1, func(s int, _ float32) {
				if c.beta[s] > negligible {
					beliefs = append(beliefs, belief{int32(i - 1), int32(s), c.beta[s]})
				}
				c.beta[s] = 0
			})
		}
	}
	return beliefs
}

// decode returns the marks of a row's best path.
func (c *chain) decode(r *row, weights []float32) (marks []mark) {
	words := c.forward(weights, true)
	path := make([]int, words)
	for i := words - 1; i >= 0; i-- {
		var top float32
		c.eachActive(i, func(s int, a float32) {
			if i < words-1 {
				a *= c.moves[s*c.states+path[i+1]]
			}
			if a > top {
				top, path[i] = a, s
			}
		})
	}
	for i, s := range path {
		switch role := s % roles; {
		case role == only || role == first:
			marks = append(marks, mark{s / roles, r.words[i].span})
		case role == last && len(marks) > 0:
			marks[len(marks)-1].to = r.words[i].to
		}
	}
	return marks
}
