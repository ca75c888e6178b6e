package store

import "context"

// Payer makes whoever asks pay for the store's own heavy work, such as reading a large draft
// or converting a version. It waits until they may have the memory, and fails only if ctx ends.
type Payer interface {
	Pay(ctx context.Context, bytes int64) (done func(), err error)
}

type payerKey struct{}

// WithPayer returns a context whose work in the store is paid for.
func WithPayer(ctx context.Context, p Payer) context.Context {
	return context.WithValue(ctx, payerKey{}, p)
}

// The memory that work on a text takes, for each of its bytes.
const (
	toRead    = 4
	toConvert = 15 // of XML
	toParse   = 40
)

// paidFor does work once ctx's Payer, if it has one, has paid for its memory.
// That may take long, so it is never called in a transaction, nor by work.
func paidFor(ctx context.Context, bytes int, work func() error) error {
	if payer, ok := ctx.Value(payerKey{}).(Payer); ok {
		done, err := payer.Pay(ctx, int64(bytes))
		if err != nil {
			return err
		}
		defer done()
	}
	return work()
}
