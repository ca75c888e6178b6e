// Package session takes one text the whole way: to a lattice, through an engine
// into the forest, and out again as matches and values.
package session

import (
	"sync"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/fast"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/source/now"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Parser is a compiled grammar that goroutines share.
type Parser struct {
	g        *grammar.Grammar
	lexer    *lattice.Lexer
	captures *outcome.Captures
	tables   tables
	idle     work.Idle[Session]

	// Obstacle returns why the grammar does not qualify for the fast path, or nil. Only then may Fast be called.
	Obstacle        func() *fast.Obstacle
	timeless, timed func() *fast.Program

	// ReadsNow reports whether a reference time can make a difference to the results.
	ReadsNow func() bool
}

// The most working memory that an idle session keeps. Under a work.Host it is less, since nobody pays for it.
const (
	maxIdleBytes     = 64 << 20
	maxBorrowedBytes = 4 << 20
)

// New returns a parser for g.
func New(g *grammar.Grammar, tokenizer tokenize.Tokenizer) (*Parser, error) {
	lexer, err := lattice.New(lattice.Config{
		Tokenizer: tokenizer, Locale: g.Settings.Locale, HTML: g.Settings.HTML,
		Terminals: g.Terminals, Deferrable: g.Deferrable(), Skip: g.Settings.Skip,
	})
	if err != nil {
		return nil, err
	}
	p := &Parser{g: g, lexer: lexer, captures: outcome.NewCaptures(g, g.Captures)}
	p.Obstacle = sync.OnceValue(func() *fast.Obstacle { return fast.ObstacleOf(g, tokenizer) })
	p.ReadsNow = sync.OnceValue(func() bool { return readsNow(p, map[*Parser]bool{}) })
	p.timed = sync.OnceValue(func() *fast.Program { return fast.New(g, p.captures, tokenizer) })
	p.timeless = sync.OnceValue(func() *fast.Program {
		if less := g.Timeless(); less != g {
			return fast.New(less, p.captures, tokenizer)
		}
		return p.timed()
	})
	return p, nil
}

func readsNow(p *Parser, seen map[*Parser]bool) bool {
	if seen[p] {
		return false
	}
	seen[p] = true
	tables := p.Grammar()
	for i := range tables.Rules {
		if r := &tables.Rules[i]; r.Live && r.Reads(expr.Now) {
			return true
		}
	}
	for i := range tables.Terminals {
		for _, part := range annotate.Parts(tables.Terminals[i].Source) {
			if inner, ok := part.(*Annotator); ok && readsNow(inner.Parser, seen) {
				return true
			}
		}
	}
	return false
}

// Fast returns the fast path for texts with this reference time. It is built when it is first wanted.
func (p *Parser) Fast(reference now.Time) *fast.Program {
	if reference.IsZero() {
		return p.timeless()
	}
	return p.timed()
}

// Grammar returns the tables.
func (p *Parser) Grammar() *grammar.Grammar { return p.g }

// Captures returns the grammar's own captures.
func (p *Parser) Captures() *outcome.Captures { return p.captures }

// Acquire returns a session for the calling goroutine, which must Release it.
func (p *Parser) Acquire() *Session {
	if s := p.idle.Get(); s != nil {
		return s
	}
	return newSession(p)
}

// Release hands the session back. Nothing that points into its lattice or forest may be used afterwards.
func (s *Session) Release() {
	if borrowed := s.bill.Close(); s.peak > maxIdleBytes || borrowed > maxBorrowedBytes {
		return
	}
	s.OnRefusal = nil
	s.parser.idle.Put(s)
}
