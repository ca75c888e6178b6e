package grammar

// Places tells which parts of a rule matched some children: for each, the byte
// of the source at which its part starts. It takes the earliest way through the
// line, as if every guard held, and returns nil if there is none.
func (r *Rule) Places(children []int32) []int {
	places := make([]int, len(children))
	if r.Pattern == nil {
		items, _ := plainItems(r.Module, &r.Syntax.Pattern)
		for i := range places {
			if places[i] = r.Syntax.Pattern.Span.Start; i < len(items) {
				places[i] = items[i].Span.Start
			}
		}
		return places
	}
	tried := map[thread]bool{}
	for stack := []thread{{r.Pattern.Start, 0}}; len(stack) > 0; {
		t := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; tried[t] {
			continue
		}
		tried[t] = true
		switch step, left := &r.Pattern.Steps[t.step], int(t.child) < len(children); {
		case t.step == End:
			if !left {
				return places
			}
		case step.Symbol == None:
			stack = append(stack, thread{step.Else, t.child}, thread{step.Next, t.child})
		case step.Guard:
			stack = append(stack, thread{step.Next, t.child})
		case left && step.Symbol == children[t.child]:
			places[t.child] = int(step.at)
			stack = append(stack, thread{step.Next, t.child + 1})
		}
	}
	return nil
}
