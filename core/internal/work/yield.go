package work

import "context"

type yieldKey struct{}

// WithYield returns a context under which Yield calls yield.
func WithYield(ctx context.Context, yield func()) context.Context {
	return context.WithValue(ctx, yieldKey{}, yield)
}

// Yield lets more urgent work go first, if ctx asks for that, and then returns ctx.Err().
func Yield(ctx context.Context) error {
	if yield, ok := ctx.Value(yieldKey{}).(func()); ok {
		yield()
	}
	return ctx.Err()
}
