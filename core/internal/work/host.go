package work

import "context"

// Host shares a machine among jobs. The work of one job finds its Host in the context.
// A Host may make work wait, but never changes a result. It is called from all the job's goroutines.
type Host interface {
	// Yield is called before each text, and now and then within long work. It may sleep.
	Yield()
	// Parsing adds to the number of rows that are being parsed.
	Parsing(rows int)
	// Lend is called for each row that needs more than a little memory.
	Lend() Loan
}

// Loan is the working memory of one row.
type Loan interface {
	// Grow waits until the row may have so many bytes in all, or until ctx ends.
	Grow(ctx context.Context, bytes int64) error
	// End gives the memory back.
	End()
}

type hostKey struct{}

// WithHost returns a context whose work is done under a Host.
func WithHost(ctx context.Context, host Host) context.Context {
	return context.WithValue(ctx, hostKey{}, host)
}

// Yield lets more urgent work go first, if ctx has a Host, and then returns ctx.Err().
func Yield(ctx context.Context) error {
	if host, ok := ctx.Value(hostKey{}).(Host); ok {
		host.Yield()
	}
	return ctx.Err()
}

// unborrowed is the memory that a row may hold without a Loan.
const unborrowed = 512 << 10

// Bill tracks the core and the memory that one row has from its Host. All the meters that work on the row share it.
type Bill struct {
	host    Host
	loan    Loan
	covered int64 // the bytes that the loan is enough for
}

// Open starts a row under the Host of ctx, if it has one.
func (b *Bill) Open(ctx context.Context) {
	b.Close()
	if b.host, _ = ctx.Value(hostKey{}).(Host); b.host != nil {
		b.host.Parsing(1)
	}
}

// Close ends the row, and returns how many bytes it had borrowed for.
func (b *Bill) Close() (bytes int64) {
	if b.host == nil {
		return 0
	}
	if b.loan != nil {
		b.loan.End()
	}
	b.host.Parsing(-1)
	bytes, *b = b.covered, Bill{}
	return bytes
}

// cover waits until the row may hold so many bytes.
func (b *Bill) cover(ctx context.Context, bytes int64) error {
	if b == nil || b.host == nil || bytes <= b.covered {
		return nil
	}
	if b.loan == nil {
		b.loan = b.host.Lend()
	}
	b.covered = bytes + bytes/4
	return b.loan.Grow(ctx, 2*b.covered) // arenas double as they grow
}

// Prepaid returns a context for the rows that a job parses with memory that it has borrowed already.
// They still yield to the Host of ctx, but never wait for a second loan.
func Prepaid(ctx context.Context) context.Context {
	if host, ok := ctx.Value(hostKey{}).(Host); ok {
		return WithHost(ctx, prepaid{host})
	}
	return ctx
}

type prepaid struct{ Host }

func (prepaid) Parsing(int)                       {}
func (p prepaid) Lend() Loan                      { return p }
func (prepaid) Grow(context.Context, int64) error { return nil }
func (prepaid) End()                              {}
