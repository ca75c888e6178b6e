package expression

// cost is what the shape of an expression says about its running time.
type cost struct {
	size   int  // nodes
	ranges int  // numbers in its ranges
	loops  bool // it runs a predicate over a list
	square bool // that predicate may itself read a whole input
	deep   bool // it walks an input to any depth
	grows  bool // it can build a value as large as expr's memory budget from small inputs
}

const (
	bytesPerStep = 8
	growthSteps  = 2_000
	maxWeight    = 1 << 24 // the products below stay far from overflow
)

// Steps estimates, before the run, the work of running p on inputs.
func (p *Program) Steps(inputs []any) int {
	if p.code == nil {
		return 1
	}
	weight := p.cost.ranges
	for _, v := range inputs {
		weight += weigh(v, p.cost.deep)
	}
	weight = min(weight, maxWeight)
	steps := p.cost.size + weight
	if p.cost.loops {
		steps = p.cost.size * (1 + weight)
	}
	if p.cost.square {
		steps += weight * weight / bytesPerStep
	}
	if p.cost.grows {
		steps += growthSteps
	}
	return steps
}

// weigh returns the length of a value in steps: its own, or with all that it holds.
func weigh(v any, deep bool) int {
	if deep {
		budget := maxWeight
		_, _ = plain(v, 0, &budget) // A fault shows when the expression runs.
		return maxWeight - budget
	}
	switch v := v.(type) {
	case string:
		return len(v) / bytesPerStep
	case []any:
		return len(v)
	case []string:
		return len(v)
	}
	return 0
}

// Bytes estimates the memory that a result holds beyond that of the values inside it.
func Bytes(v any) int {
	switch v := v.(type) {
	case string:
		return len(v)
	case []any:
		return 16 * len(v)
	case map[string]any:
		return 300 + 32*len(v)
	}
	return 0
}
