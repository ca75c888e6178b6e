package learn

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// The costs that a written grammar can have. Those of words add up along a field, so long fields need finer ones.
var (
	levels     = costsOf(1, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001, 0.0003, 0.0001)
	fineLevels = costsOf(1, 0.7, 0.5, 0.3, 0.2, 0.1, 0.05, 0.03, 0.01, 0.003, 0.001, 0.0003, 0.0001)
)

// costsOf magnifies the error that the engine makes in rounding each cost, since that decides between 0.5 × 0.2 and 0.1.
func costsOf(confidences ...float64) []float64 {
	return mapped(confidences, func(c float64) float64 {
		exact := -math.Log2(c) * (1 << 32)
		return math.Abs(math.Log(c)) + roundingCost*(math.Round(exact)-exact)
	})
}

func (d *draft) levelsOf(o *option) []float64 {
	if o.form == wordForm && d.long[o.field] {
		return fineLevels
	}
	return levels
}

// rounded returns the level that is nearest to an option's cost.
func (d *draft) rounded(o *option) float64 {
	return slices.MinFunc(d.levelsOf(o), func(a, b float64) int { return cmp.Compare(math.Abs(a-o.cost), math.Abs(b-o.cost)) })
}

// fit sets the costs by an averaged perceptron with a margin and AdaGrad's steps: where a wrong reading
// costs little more than the right one, its options get dearer, and those of the right one cheaper.
func (d *draft) fit(epochs int, rate float64) {
	const margin, together = 1.1, 0.3
	var order []*example
	for _, x := range d.examples {
		order = append(order, slices.Repeat([]*example{x}, int(math.Ceil(x.weight/2)))...)
	}
	steps := epochs * min(6, 1+300/len(order)) * len(order)
	options, random := filtered(d.liveOptions(), func(o *option) bool { return !o.fixed }), rand.New(rand.NewPCG(2, 2))
	// The options of a rule also move together, since many of them can stand in for each other.
	rules := numbering[rule]{}
	ruleOf := mapped(d.options, func(o *option) int32 { return rules.of(o.rule()) })
	own, shared := make([]slope, len(d.options)), make([]slope, len(rules))
	sums := make([]float64, len(d.options))
	var wrong, right reading
	for step := range steps {
		if step%len(order) == 0 {
			random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		}
		if step >= steps/2 {
			for _, o := range options {
				sums[o.id] += o.cost
			}
		}
		x := order[step%len(order)]
		if d.read(x, margin, false, &wrong); differences(x.marks, wrong.got) == 0 {
			continue
		}
		if d.read(x, 0, true, &right); !right.found() {
			continue
		}
		for i, id := range slices.Concat(wrong.used, right.used) {
			if o := d.options[id]; !o.fixed {
				push := math.Copysign(x.weight/math.Ceil(x.weight/2), float64(len(wrong.used)-1-i))
				own[o.tie.id].now += push
				shared[ruleOf[id]].now += push
			}
		}
		moves := make([]float64, len(shared))
		for i := range shared {
			moves[i] = together * shared[i].take()
		}
		for _, o := range options { // An option comes after its tie.
			o.cost = min(max(o.cost+rate*(own[o.id].take()+moves[ruleOf[o.id]]), o.floor), levels[len(levels)-1])
			o.cost = o.tie.cost
		}
	}
	for _, o := range options {
		o.cost = sums[o.id] / float64(steps-steps/2)
	}
}

// slope is the gradient of one cost.
type slope struct{ now, squares float64 }

// take returns the step that the gradient calls for, and clears it.
func (s *slope) take() float64 {
	now := s.now
	if now == 0 {
		return 0
	}
	s.now, s.squares = 0, s.squares+now*now
	return now / math.Sqrt(4+s.squares)
}

// untie gives each list whose first entry is removed another one to share its cost.
func (d *draft) untie() {
	heirs := map[*option]*option{}
	for _, o := range d.liveOptions() {
		if heirs[o.tie] == nil {
			heirs[o.tie] = o
		}
		o.tie = heirs[o.tie]
	}
}
