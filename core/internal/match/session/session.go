package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/engine/dfa"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/source/now"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// DefaultMaxStates is the most bytes of automaton for each goroutine, unless Options sets another.
const DefaultMaxStates = 128 << 20

// Options tunes a parse. The zero value is ready to use.
type Options struct {
	OverlapAll          bool
	OnDemand            bool   // only matches will be read, so the lattice need not hold the fragments that no rule awaits
	OnlyBest            bool   // only each match's best tree will be read, so the forest need not hold the others
	Engine, Leo, Filter string // "" means auto

	work.Limits
	MaxStates int

	Now     now.Time
	Reading locale.Reading // what is assumed if no locale is stated
	Spent   int64          // the steps that annotators and other readings have taken on the row
	hosted  bool           // the grammar serves as an annotator
}

// Session is the working memory of one goroutine.
type Session struct {
	Grammar *grammar.Grammar
	Lattice *lattice.Lattice
	Forest  *forest.Forest
	Meter   *work.Meter

	// OnRefusal, if set, is called for every validator that is false.
	OnRefusal func(Refusal)

	Stats Stats

	parser *Parser
	ctx    context.Context
	opts   Options
	job    engine.Job
	engines
	evaluator
	textSearch
	hosting
	trimmer     trimmer
	tree        forest.Tree
	collector   outcome.Collector
	found       []outcome.Found
	captured    []int32
	confidences []float64
	peak        int64
	bill        work.Bill
	read        int32 // the position up to which a search has passed over the text
}

// Stats describes the latest text's parse.
type Stats struct {
	Engine, Filter  string
	ValidatorErrors int
	ValidatorError  string // the first
}

func newSession(p *Parser) *Session {
	s := &Session{Grammar: p.g, Lattice: &lattice.Lattice{}, Meter: &work.Meter{}, parser: p}
	s.Forest = forest.New(p.g, s.Lattice, s.Meter, (*judge)(s))
	s.slotReader = outcome.Slots{Meter: s.Meter, Bytes: func(from, to int32) (int32, int32) { return s.bytesBetween(from, to, 0) }}
	s.job = engine.Job{Grammar: p.g, Lattice: s.Lattice, Forest: s.Forest, Meter: s.Meter}
	return s
}

// Start builds the lattice of a text, and empties the forest.
func (s *Session) Start(ctx context.Context, text string, opts Options) error {
	opts.Limits, opts.MaxStates = opts.WithDefaults(), cmp.Or(opts.MaxStates, DefaultMaxStates)
	opts.Engine, opts.Leo, opts.Filter = cmp.Or(opts.Engine, "auto"), cmp.Or(opts.Leo, "auto"), cmp.Or(opts.Filter, "auto")
	s.ctx, s.opts = ctx, opts
	s.job.Row++
	s.job.OnlyBest = opts.OnlyBest
	s.Forest.ForgetRow()
	s.restart()
	if len(text) > opts.MaxRowBytes {
		return &work.LimitError{Message: fmt.Sprintf("the row has %d bytes, over the row limit of %d (--max-row-bytes)", len(text), opts.MaxRowBytes)}
	}
	if !opts.hosted {
		s.Meter.Bill = &s.bill
		s.bill.Open(ctx)
	}
	s.peak = 24 * int64(len(text))
	s.Meter.Borrow(s.peak) // which fails only if ctx ends
	if err := work.Yield(ctx); err != nil {
		return err
	}
	if s.Grammar.HasNested && !opts.hosted {
		ctx = s.host(ctx)
	}
	s.Lattice.Assumed, s.Lattice.OnDemand = opts.Reading, opts.OnDemand && opts.startsWithDFA()
	err := s.parser.lexer.Build(ctx, text, s.Lattice, s.Meter)
	if ends := s.Lattice.Ends(); err == nil && len(ends) > 0 && !s.Grammar.Settings.Search {
		s.Lattice.EndAt(ends[0])
	}
	s.startValues(s.Lattice.Text)
	if _, limited := errors.AsType[*work.LimitError](err); limited {
		s.peak = opts.MaxMemory // the lattice may have grown that far
	}
	return err
}

func (s *Session) restart() {
	s.Stats = Stats{}
	s.Meter.Reset(s.ctx, s.opts.MaxSteps, s.opts.MaxMemory)
	s.Meter.Spend(int(s.opts.Spent))
	s.ResetForest()
}

// ResetForest empties the forest, and forgets the values of its nodes.
func (s *Session) ResetForest() {
	s.Forest.Reset()
	s.forgetValues()
}

// Matches parses the text and calls visit with the root node of each match, in
// order. The forest holds a node only until visit returns. If the row has to be
// parsed again from its start, undo is called first. visit may return an error to stop.
func (s *Session) Matches(visit func(root forest.Ref) error, undo func()) error {
	e, err := s.choose()
	if err != nil {
		return err
	}
	latticeBytes := s.Meter.Kept()
	for {
		next := s.fallback(e)
		if err := s.run(e, visit); !errors.Is(err, dfa.ErrFull) {
			return err
		}
		stats := s.Stats
		s.restart()
		s.Meter.Keep(latticeBytes)
		s.Stats.Engine, s.Stats.Filter = stats.Engine, stats.Filter
		undo()
		e = next(s)
		if e == s.earley && !s.Lattice.Complete() {
			return s.Meter.Err()
		}
	}
}

func (s *Session) run(e engine.Engine, visit func(forest.Ref) error) error {
	job := &s.job
	s.read = 0
	switch {
	case !s.Grammar.Settings.Search:
		return s.runWhole(e, visit)
	case s.Grammar.HasText:
		return s.searchWithText(e, visit)
	case s.opts.OverlapAll:
		job.Goal = engine.Every
	default:
		job.Goal = engine.Leftmost
	}
	for job.From = job.NextStart(0); job.From < s.Lattice.Last(); {
		resume, err := s.runOnce(e, visit)
		if err != nil {
			return err
		}
		job.From = job.NextStart(resume)
	}
	return nil
}

// runWhole parses the whole text. If it is open where a last comment begins, the latest place that gives a match wins.
func (s *Session) runWhole(e engine.Engine, visit func(forest.Ref) error) error {
	s.job.Goal, s.job.From = engine.Whole, 0
	ends := s.Lattice.Ends()
	if len(ends) < 2 {
		_, err := s.runOnce(e, visit)
		return err
	}
	for _, end := range ends {
		s.Lattice.EndAt(end)
		matched := false
		_, err := s.runOnce(e, func(root forest.Ref) error {
			matched = true
			return visit(root)
		})
		if matched || err != nil {
			return err
		}
	}
	s.ResetForest()
	s.Lattice.EndAt(ends[0]) // for explanations
	return nil
}

// runOnce parses one stretch of the text, and returns where the next begins.
func (s *Session) runOnce(e engine.Engine, visit func(forest.Ref) error) (int32, error) {
	return s.report(s.parse(e), visit)
}

// parse fills the forest and the job's Matches, which it sorts. It returns where the engine left off.
func (s *Session) parse(e engine.Engine) int32 {
	job := &s.job
	s.ResetForest()
	job.Matches = job.Matches[:0]
	resume := e.Run(job)
	s.peak = max(s.peak, s.Forest.Bytes())
	if len(job.Matches) > 1 {
		slices.SortFunc(job.Matches, s.compareMatches)
	}
	return resume
}

// report visits the job's Matches that are valid and wanted, and returns where the next stretch begins.
func (s *Session) report(resume int32, visit func(forest.Ref) error) (int32, error) {
	job, f := &s.job, s.Forest
	after, reported := int32(0), [2]int32{-1, -1}
	for _, root := range job.Matches {
		from, to := f.Span(root)
		// The two positions of a block's edge have the same offsets, and make one match.
		bytes := [2]int32{s.Lattice.StartOf(from, to), s.Lattice.End[to]}
		if s.Meter.Err() != nil || from < after || bytes == reported || !f.Valid(root) {
			continue
		}
		if s.Grammar.Settings.Search && !s.opts.OverlapAll {
			if s.read = s.Lattice.ReadUpTo(s.read, from); s.read > from {
				continue // it starts inside a comment
			}
		}
		if err := visit(root); err != nil {
			return 0, cmp.Or(s.Meter.Err(), err)
		}
		reported = bytes
		if !s.opts.OverlapAll {
			after, s.read = to, to
		}
	}
	return max(resume, after), s.Meter.Err()
}

func (s *Session) compareMatches(a, b forest.Ref) int {
	aFrom, aTo := s.Forest.Span(a)
	bFrom, bTo := s.Forest.Span(b)
	return cmp.Or(cmp.Compare(aFrom, bFrom), cmp.Compare(bTo, aTo))
}

// BestTree returns the best tree of a match. It is valid until the next call.
func (s *Session) BestTree(root forest.Ref) forest.Tree {
	s.tree = s.Forest.BestTree(root, s.tree)
	return s.tree
}

// Bytes returns the bytes of the lattice's text that a node or leaf covers. One
// that covers none sits at the end of what precedes it, but not before floor,
// where its parent starts.
func (s *Session) Bytes(r forest.Ref, floor int32) (start, end int32) {
	from, to := s.Forest.Span(r)
	return s.bytesBetween(from, to, floor)
}

func (s *Session) bytesBetween(from, to, floor int32) (start, end int32) {
	if start, end = s.Lattice.StartOf(from, to), s.Lattice.End[to]; start < end {
		return start, end
	}
	end = max(end, floor)
	return end, end
}

// Offsets turns the result of Bytes into code points of the text as given.
func (s *Session) Offsets(start, end int32) (int, int) {
	last := s.Lattice.EndOffset(end)
	if start == end {
		return last, last
	}
	return min(s.Lattice.StartOffset(start), last), last // a page's white space has no place of its own
}

// Confidences returns, for each node of a tree, the product of the confidences
// in its subtree. The result is valid until the next call.
func (s *Session) Confidences(tree forest.Tree) []float64 {
	products := work.Reserve(s.confidences[:0], len(tree))
	for _, t := range tree {
		if t.Rule == forest.None || s.Grammar.Rules[t.Rule].Cost == 0 {
			products = append(products, 1)
		} else {
			products = append(products, grammar.Multiply(1, s.Grammar.Rules[t.Rule].Syntax.Confidence))
		}
	}
	for i := len(tree) - 1; i > 0; i-- {
		parent := tree[i].Parent
		products[parent] = grammar.Multiply(products[parent], products[i])
	}
	s.confidences = products
	return products
}
