package work

import "testing"

func TestAtMost(t *testing.T) {
	for _, c := range []struct{ limits, budget, want Limits }{
		{Limits{}, Limits{}, Limits{DefaultMaxRowBytes, DefaultMaxSteps, DefaultMaxMemory}},
		{Limits{}, Limits{MaxSteps: 5}, Limits{DefaultMaxRowBytes, 5, DefaultMaxMemory}},
		{Limits{1, 20, 3}, Limits{10, 2, 30}, Limits{1, 2, 3}},
		{Limits{MaxSteps: 2 * DefaultMaxSteps}, Limits{MaxMemory: 2 * DefaultMaxMemory}, Limits{DefaultMaxRowBytes, 2 * DefaultMaxSteps, DefaultMaxMemory}},
	} {
		if got := c.limits.AtMost(c.budget); got != c.want {
			t.Errorf("%+v at most %+v = %+v, want %+v", c.limits, c.budget, got, c.want)
		}
	}
}
