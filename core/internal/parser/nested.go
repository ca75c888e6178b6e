package parser

import (
	"context"

	"github.com/espalier-ide/espalier/core/internal/forest"
)

// hostKey finds, in an annotator's context, the session whose row it annotates.
type hostKey struct{}

// Annotate is Start and Matches for a grammar that serves as an annotator. It
// works under the limits and the reading of the row that it annotates, and its steps and doubts are that row's.
func (s *Session) Annotate(ctx context.Context, text string, visit func(root forest.Ref) error, undo func()) error {
	opts := Options{MaxRowBytes: len(text)}
	if host, ok := ctx.Value(hostKey{}).(*Session); ok {
		opts.MaxSteps, opts.MaxMemory, opts.Spent = host.opts.MaxSteps, host.opts.MaxMemory, host.opts.Spent
		opts.Reading = host.opts.Reading
		defer func() {
			host.Lattice.Doubts.Add(s.Lattice.Doubts)
			host.opts.Spent = s.Meter.Steps()
			host.Meter.Spend(int(host.opts.Spent - opts.Spent))
		}()
	}
	if err := s.Start(ctx, text, opts); err != nil {
		return err
	}
	return s.Matches(visit, undo)
}
