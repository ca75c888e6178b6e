package session

import (
	"context"

	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

// hostKey finds, in an annotator's context, the session whose row it annotates.
type hostKey struct{}

// Annotator is a source whose annotations are a grammar's longest matches.
type Annotator struct {
	annotate.Source
	Parser *Parser
}

// NewAnnotator makes an annotator of a grammar that was compiled for search.
func NewAnnotator(p *Parser) *Annotator { return &Annotator{annotate.Custom(p.annotate), p} }

func (p *Parser) annotate(ctx context.Context, text string, emit func(start, end int, value any)) error {
	type annotation struct {
		start, end int32
		value      any
	}
	var found []annotation
	s := p.Acquire()
	defer s.Release()
	err := s.matchForHost(ctx, text, func(root forest.Ref) error {
		start, end := s.Bytes(root, 0)
		value, err := s.Value(root, 0)
		found = append(found, annotation{start, end, value})
		return err
	}, func() { found = found[:0] })
	for _, a := range found {
		emit(int(a.start), int(a.end), a.value)
	}
	return err
}

// matchForHost is Start and Matches for a grammar that serves as an annotator. It
// works under the limits and the reading of the row that it annotates, and its steps and doubts are that row's.
func (s *Session) matchForHost(ctx context.Context, text string, visit func(root forest.Ref) error, undo func()) error {
	var opts Options
	if host, ok := ctx.Value(hostKey{}).(*Session); ok {
		opts.Limits, opts.Spent, opts.Reading = host.opts.Limits, host.opts.Spent, host.opts.Reading
		defer func() {
			host.Lattice.Doubts.Add(s.Lattice.Doubts)
			host.opts.Spent = s.Meter.Steps()
			host.Meter.Spend(int(host.opts.Spent - opts.Spent))
		}()
	}
	opts.MaxRowBytes = len(text)
	if err := s.Start(ctx, text, opts); err != nil {
		return err
	}
	return s.Matches(visit, undo)
}
