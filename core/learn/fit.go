package learn

import (
	"math"
	"math/rand/v2"
	"slices"
)

// levels are the costs that a written grammar has, and confidences are how it writes them.
var (
	confidences = []float64{1, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001, 0.0003, 0.0001}
	levels      = mapped(confidences, func(c float64) float64 { return math.Abs(math.Log(c)) })
)

// levelOf returns the level that is nearest to a cost.
func levelOf(cost float64) int {
	return min(int(math.Round(cost/(math.Ln10/2))), len(levels)-1)
}

// heat is the cost that makes a reading e times less likely. The higher it is, the less rounding loses, and the more levels are needed.
func heat() float64 { return float64(0.1) }

// fit makes the examples' marks likely: options get dearer as far as the likely readings of a row use
// them, and cheaper as far as those with the right marks do. It takes AdaGrad's steps, and averages the later ones.
func (d *draft) fit(epochs int, rate float64) {
	var order []*example
	for _, x := range d.examples {
		for range int(math.Ceil(x.weight / 2)) {
			order = append(order, x)
		}
	}
	epochs *= min(6, 1+300/len(order))
	options, random := d.liveOptions(), rand.New(rand.NewPCG(2, 2))
	n := len(d.options)
	rules := numbering[rule]{}
	ruleOf := mapped(d.options, func(o *option) int32 { return int32(n) + rules.of(o.rule()) })
	gradient, moved := make([]float64, n+len(rules)), make([]float64, n+len(rules)) // by option, and then by rule
	together, sums, samples := make([]float64, len(rules)), make([]float64, n), 0.0
	var flow flow
	tog, rate := float64(0.5), rate
	for step := range epochs * len(order) {
		if step%len(order) == 0 {
			random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		}
		x := order[step%len(order)]
		if weight := x.weight / math.Ceil(x.weight/2); d.expect(x, true, -weight, gradient, &flow) {
			d.expect(x, false, weight, gradient, &flow)
		}
		late := 2*step+1 >= epochs*len(order)
		advance := func(i int32) float64 {
			moved[i] += gradient[i] * gradient[i]
			return rate * gradient[i] / math.Sqrt(1+moved[i])
		}
		// The options of a rule also move together, since many of them can stand in for each other.
		for _, o := range options {
			if !o.fixed {
				gradient[ruleOf[o.id]] += gradient[o.id]
			}
		}
		for i := n; i < len(gradient); i++ {
			together[i-n], gradient[i] = tog*advance(int32(i)), 0
		}
		for _, o := range options { // An option comes after its tie.
			if change := together[int(ruleOf[o.id])-n]; !o.fixed {
				if gradient[o.id] != 0 {
					change += advance(o.id)
				}
				o.cost = min(max(o.cost+change, o.floor), levels[len(levels)-1])
			}
			if gradient[o.id], o.cost = 0, o.tie.cost; late {
				sums[o.id] += o.cost
			}
		}
		if late {
			samples++
		}
	}
	for _, o := range options {
		o.cost = sums[o.id] / samples
	}
}

// flow is memory for expect, by cell.
type flow struct{ reaching, passing []float32 }

// expect adds to uses how often the likely readings of a row use each option, and reports whether it has any.
// It walks back from the row's end, and at each cell divides among the moves into it, by how close they come to the best.
func (d *draft) expect(x *example, forced bool, weight float64, uses []float64, f *flow) bool {
	const negligible = 1e-3
	slack, cold := 5*heat(), 1/heat()
	end := d.search(x, forced, slack)
	if end == none {
		return false
	}
	f.reaching = append(f.reaching[:0], make([]float32, len(d.cells))...)
	f.passing = append(f.passing[:0], make([]float32, len(d.cells))...)
	closeness := func(m move) float32 { return exp(float32((d.cells[m.to].cost - m.cost) * cold)) }
	for _, m := range d.tape {
		f.reaching[m.to] += closeness(m)
	}
	f.passing[end] = 1
	for _, m := range slices.Backward(d.tape) {
		if f.passing[m.to] < negligible {
			continue
		}
		share := f.passing[m.to] * closeness(m) / f.reaching[m.to]
		if f.passing[m.previous] += share; m.option == none {
			continue
		}
		uses[d.options[m.option].tie.id] += weight * float64(share)
		if loop := d.loopOf(m); loop != none {
			uses[loop] += weight * float64(share)
		}
	}
	return true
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
