package grammar

// MinConfidence is the least confidence that is reported. A long row's product would
// otherwise underflow to 0. Trees are ranked by their costs, which have no such floor.
const MinConfidence = 1e-300

// Multiply returns the confidence of a node, so far as it is known, times that of one of its children.
func Multiply(node, child float64) float64 { return max(node*child, MinConfidence) }
