package learn

// The conditional random field sees only the marked rows, but it sees each word's neighbours too.
// It is fitted by stochastic gradient descent. What it learns of a state it partly applies to the
// other states of that field, and to those that have the same role in other fields.

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"unicode/utf8"
)

// features holds, by row and word, the numbers of those features that some marked row has.
type features struct {
	count int
	ofRow map[*row][][]int32
}

func findFeatures(marked, sample []*row) *features {
	type feature struct {
		template int
		a, b     string
	}
	numbers, found := numbering[feature]{}, &features{ofRow: map[*row][][]int32{}}
	for _, rows := range [][]*row{marked, sample} {
		for _, r := range rows {
			forms := mapped(r.words, func(w word) string {
				form := outline(w.text)
				return letterCase(w.text) + form[:min(len(form), 8)]
			})
			texts, covering := mapped(r.words, func(w word) string { return w.folded }), r.coveringClasses()
			for i, w := range r.words {
				var ids []int32
				template := 0
				add := func(a, b string) {
					template++
					if id, seen := numbers[feature{template, a, b}]; seen {
						ids = append(ids, id)
					} else if r.source != nil {
						ids = append(ids, numbers.of(feature{template, a, b}))
					}
				}
				at := func(of []string, offset int) string {
					if i+offset < 0 || i+offset >= len(of) {
						return " "
					}
					return of[i+offset]
				}
				add("", "")
				add(forms[i], strconv.Itoa(min(utf8.RuneCountInString(w.text), 8)))
				add(forms[i], r.spacing(w))
				add(strconv.Itoa(5*i/len(texts)), "")
				add(strconv.Itoa(min(i, 4)), "")
				add(strconv.Itoa(min(len(texts)-1-i, 4)), "")
				add(w.folded[:min(len(w.folded), 3)], "")
				add(suffix(w.folded, 2), "")
				add(suffix(w.folded, 3), "")
				for offset := -2; offset <= 2; offset++ {
					add(at(texts, offset), "")
					add(at(forms, offset), "")
				}
				for offset := -1; offset <= 0; offset++ {
					add(at(texts, offset), at(texts, offset+1))
					add(at(forms, offset), at(forms, offset+1))
					add(at(covering, offset), at(covering, offset+1))
				}
				add(covering[i], "")
				found.ofRow[r] = append(found.ofRow[r], ids)
			}
		}
	}
	found.count = len(numbers)
	return found
}

type crf struct {
	*chain
	*features
	weights []float32 // by feature and state
	steps   []float32
}

func (t *teacher) trainCRF(marked []*row) *crf {
	c, f := newChain(len(t.fields)), t.features
	const firstRate, hidden = 0.1, 0.3
	m := &crf{c, f, make([]float32, f.count*c.states), make([]float32, len(c.moves))}
	random := rand.New(rand.NewPCG(1, 1))
	epochs := min(10+100/len(marked), 1+40000/max(1, countWords(marked)))
	lessons := slices.Concat(mapped(marked, m.lessons)...)
	var weights, gradient []float32
	var beliefs []belief
	for epoch := range epochs {
		rate := firstRate / (1 + float32(2*epoch)/float32(epochs))
		for _, i := range random.Perm(len(lessons)) {
			path := lessons[i].path
			if !t.spend(len(path) * c.states) {
				return m
			}
			// Hiding features at random keeps any one from doing all the work.
			shown := mapped(lessons[i].features, func(ids []int32) []int32 {
				return filtered(ids, func(int32) bool { return random.Float64() >= hidden })
			})
			weights = m.weigh(weights, shown, 1)
			m.setMoves(1)
			c.eachStep(path, func(step int) { m.steps[step] += rate })
			beliefs = c.believe(beliefs[:0], weights, m.steps, -rate)
			gradient = append(gradient[:0], make([]float32, len(weights))...)
			for _, b := range beliefs {
				gradient[int(b.word)*c.states+int(b.state)] -= rate * b.p
			}
			for w, s := range path {
				g := gradient[w*c.states:][:c.states]
				if g[s] += rate; g[s] > 0.02*rate {
					m.update(shown[w], g)
				}
			}
		}
	}
	return m
}

// lesson is what one step of the descent learns from.
type lesson struct {
	features [][]int32
	path     []int
}

// lessons cuts a long row inside its gaps, since a few large steps would not converge.
func (m *crf) lessons(r *row) (all []lesson) {
	const most = 60 // words
	path, from := m.path(r), 0
	for i := most; i < len(path); i++ {
		if i-from >= most && path[i-1]%roles == after && path[i]%roles == after {
			all, from = append(all, lesson{m.ofRow[r][from:i], path[from:i]}), i
			for k := i; k < len(path) && path[k]%roles == after; k++ {
				path[k] = m.edge + after
			}
		}
	}
	return append(all, lesson{m.ofRow[r][from:], path[from:]})
}

func (m *crf) update(ids []int32, gradient []float32) {
	var ofRole [roles]float32
	ofGroup := make([]float32, m.fields+1)
	for s, g := range gradient {
		ofRole[s%roles] += g
		ofGroup[m.group(s)] += g
	}
	const own, role, group = 0.7, 0.3, 0.7
	for s := range gradient {
		gradient[s] = own*gradient[s] + role*ofRole[s%roles] + group*ofGroup[m.group(s)]
	}
	for _, id := range ids {
		weights := m.weights[int(id)*m.states:][:len(gradient)]
		for s, g := range gradient {
			weights[s] += g
		}
	}
}

// weigh returns the weight of each word and state, to some power.
func (m *crf) weigh(into []float32, words [][]int32, power float32) []float32 {
	into = append(into[:0], make([]float32, len(words)*m.states)...)
	for i, ids := range words {
		scores := into[i*m.states:][:m.states]
		for _, id := range ids {
			for s, w := range m.weights[int(id)*m.states:][:len(scores)] {
				scores[s] += w
			}
		}
		top := scores[0]
		for _, score := range scores {
			if score > top {
				top = score
			}
		}
		for s, score := range scores {
			scores[s] = exp(power * (score - top))
		}
	}
	return into
}

func (m *crf) setMoves(power float32) {
	for s, next := range m.next {
		for _, t := range next {
			m.moves[s*m.states+int(t)] = exp(power * m.steps[m.step(s, int(t))])
		}
	}
}

// exp is within 6% of math.Exp between -20 and 20, and much faster. It writes x/ln 2 into the bits of a float's exponent.
func exp(x float32) float32 {
	const limit, one = 20, 127 << 23
	if x < -limit {
		x = -limit
	} else if x > limit {
		x = limit
	}
	return math.Float32frombits(uint32(int32(x*(1<<23/math.Ln2)) + one))
}

func countWords(rows []*row) (words int) {
	for _, r := range rows {
		words += len(r.words)
	}
	return words
}
