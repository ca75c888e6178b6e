package session

// A grammar that serves as an annotator searches the row's text before the row is parsed.
//
// Invariant: it runs once on a row, however many grammars name it and at whatever depth.
// It works under the limits and the reading of the row's own session, the host, and its
// steps, scanning, memory and doubts are the host's.

import (
	"context"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

const (
	annotationBytes = 64 // an annotation, and its copy in a lattice
	positionBytes   = 16 // a position of a lattice that waits for its annotators

	// A grammar may have very many annotators, so their idle sessions keep less than others.
	maxIdleAnnotatorBytes = 1 << 20
)

// hostKey finds the host in an annotator's context.
type hostKey struct{}

// hosting is what a host knows of its row's annotators.
type hosting struct {
	annotations map[*Parser][]annotation
	hostedBytes int64
}

type annotation struct {
	start, end int32
	value      expr.Value
}

// Annotator is a source whose annotations are a grammar's longest matches.
type Annotator struct {
	annotate.Source
	Parser *Parser
}

// NewAnnotator makes an annotator of a grammar that was compiled for search.
func NewAnnotator(p *Parser) *Annotator { return &Annotator{annotate.Custom(p.annotate), p} }

func (p *Parser) annotate(ctx context.Context, text string, emit func(start, end int, value any)) error {
	host := ctx.Value(hostKey{}).(*Session)
	found, known := host.annotations[p]
	if !known {
		var err error
		if found, err = host.search(ctx, p, text); err != nil {
			return err
		}
		host.annotations[p] = found
	}
	for _, a := range found {
		emit(int(a.start), int(a.end), a.value)
	}
	return nil
}

// host returns the context in which the annotators of a new row run.
func (s *Session) host(ctx context.Context) context.Context {
	s.hosting = hosting{annotations: map[*Parser][]annotation{}}
	return context.WithValue(ctx, hostKey{}, s)
}

// search runs an annotator's grammar for the host s.
func (s *Session) search(ctx context.Context, p *Parser, text string) (found []annotation, err error) {
	positions := len(s.Lattice.Start)
	s.hostedBytes += positionBytes * int64(positions)
	if !s.Meter.Hold(s.hostedBytes) || !s.Meter.Scan(len(text)) {
		return nil, s.Meter.Err()
	}
	guest := p.Acquire()
	guest.Meter.Bill = s.Meter.Bill
	opts := Options{Limits: s.opts.Limits, Now: s.opts.Now, Reading: s.opts.Reading, Spent: s.opts.Spent, OnDemand: true, hosted: true}
	opts.MaxRowBytes = len(text)
	err = guest.Start(ctx, text, opts)
	guest.spendUpTo(s.opts.Spent + int64(positions)) // its own annotators have run meanwhile
	s.hostedBytes -= positionBytes * int64(positions)

	before := s.hostedBytes
	if err == nil {
		guest.Meter.Keep(s.Meter.Kept() + before)
		err = guest.Matches(func(root forest.Ref) error {
			start, end := guest.Bytes(root, 0)
			kept := guest.Forest.Bytes()
			value, err := guest.Value(root, 0)
			found = append(found, annotation{start, end, value})
			if s.hostedBytes += annotationBytes + guest.Forest.Bytes() - kept; !s.Meter.Hold(s.hostedBytes) {
				return s.Meter.Err()
			}
			return err
		}, func() { found, s.hostedBytes = found[:0], before })
	}
	s.Lattice.Doubts.Add(guest.Lattice.Doubts)
	s.spendUpTo(guest.Meter.Steps())
	s.Meter.Scan(int(guest.Meter.Scanned()))
	if guest.peak <= maxIdleAnnotatorBytes {
		guest.Release()
	}
	return found, err
}

// spendUpTo notes that others have brought the row's steps to a total.
func (s *Session) spendUpTo(total int64) {
	s.Meter.Spend(int(total - s.opts.Spent))
	s.opts.Spent = total
}
