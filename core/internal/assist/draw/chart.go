package draw

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/engine/chart"
	"github.com/espalier-ide/espalier/core/internal/match/engine/cky"
	"github.com/espalier-ide/espalier/core/internal/match/engine/earley"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
)

const (
	maxChartSteps  = 20_000
	maxChartPieces = 120
	lookPast       = 4 // positions after the window that stay, so that the tokens within it do not change
	// From this many rules on, a textbook's chart is mostly items that lead nowhere.
	manyRules = 300
)

// chartView is what one of the textbook parsers does with the text, step by step.
// Positions in its steps count from the window's first.
type chartView struct {
	window
	Pieces []piece `json:"pieces"`
	Labels []place `json:"labels"`
	Steps  []step  `json:"steps"`
	Pruned bool    `json:"pruned"` // what the next token or the left context rules out is left out
	Total  int     `json:"total"`  // of the steps
	Cut    bool    `json:"cut"`    // a limit stopped their count

	labels map[int32]int32 // by dotted rule, or ^symbol
}

// step adds an item, a constituent or an edge between two positions.
type step struct {
	Op    string `json:"op" enum:"predict scan complete assert constituent active"`
	Label int32  `json:"label"`
	From  int32  `json:"from"`
	To    int32  `json:"to"`
	Root  bool   `json:"root,omitempty"` // it completes the root

	// Of an Earley item.
	Causes []int  `json:"causes,omitempty"` // the step that predicted it or whose dot moved, and the one that completed
	Over   string `json:"over,omitempty"`   // the symbol that was predicted or passed
	Again  int    `json:"again,omitempty"`  // further ways in which it came about
}

// newChart drops what follows the window in a long text, so that no engine works on it.
func (r *request) newChart() (*chartView, error) {
	w, err := r.window(maxChartPieces)
	if err != nil {
		return nil, err
	}
	v := &chartView{window: w, Pieces: r.pieces(w.First, w.Last), Labels: []place{}, Steps: []step{}, labels: map[int32]int32{}, Pruned: len(r.Grammar.Rules) > manyRules}
	if w.Last+lookPast < w.Positions {
		err = r.start(clip.Head(r.text, r.span(0, w.Last+lookPast).End))
	}
	return v, err
}

// add records a step whose label is a dotted rule, or ^symbol, and reports whether it had room.
func (v *chartView) add(r *request, s step) bool {
	if s.To > v.Last || s.From < v.First {
		return false
	}
	v.Total++
	if len(v.Steps) == maxChartSteps {
		return false
	}
	g := r.Grammar
	s.Root = s.Label == ^g.Root || s.Label >= 0 && g.States[s.Label].Accept && g.Rules[g.States[s.Label].Rule].LHS == g.Root
	s.Root = s.Root && (g.Settings.Search && s.From < s.To || s.From == 0 && s.To == v.Positions)
	s.Label = intern(&v.Labels, v.labels, s.Label, func(id int32) place {
		if id >= 0 {
			return r.dotted(id)
		}
		if rules := g.RulesOf.Of(^id); len(rules) > 0 {
			return r.place(rules[0], g.Spell(^id))
		}
		return place{Text: r.spell(^id)}
	})
	s.From, s.To = s.From-v.First, s.To-v.First
	v.Steps = append(v.Steps, s)
	return true
}

// run takes a traced engine over the text, and calls next before each stretch. Reaching a limit only cuts the chart.
// With everywhere it goes on past the words that no rule knows, as a bottom-up parser on paper would.
func (v *chartView) run(r *request, e engine.Engine, everywhere bool, next func()) (any, error) {
	job := engine.Job{Grammar: r.Grammar, Lattice: r.Lattice, Forest: r.Forest, Meter: r.Meter}
	startAt := func(position int32) int32 { // Unlike NextStart, it keeps the attempts that fail at once.
		for !everywhere && position < r.Lattice.Last() && !job.CanStart(position) {
			position++
		}
		return position
	}
	if everywhere || r.Grammar.Settings.Search {
		job.Goal, job.From = engine.Every, startAt(v.First)
	}
	for more := job.Goal == engine.Whole || job.From < r.Lattice.Last(); more; {
		r.ResetForest()
		next()
		resume := e.Run(&job)
		if job.Goal == engine.Whole || r.Meter.Err() != nil {
			break
		}
		job.From = startAt(resume)
		more = job.From < r.Lattice.Last()
	}
	if isLimit(r.Meter.Err()) {
		v.Cut = true
		return v, r.start("")
	}
	return v, nil
}

var earleyOps = map[earley.Op]string{earley.Predict: "predict", earley.Scan: "scan", earley.Complete: "complete", earley.Assert: "assert"}

// earley is the Earley sets.
func (r *request) earley() (any, error) {
	v, err := r.newChart()
	if err != nil {
		return nil, err
	}
	g := r.Grammar
	var steps map[int32]int // by the item's number in this run
	var states []int32      // by step
	lhs := func(state int32) int32 { return g.Rules[g.States[state].Rule].LHS }
	trace := func(t earley.Step) {
		if known, ok := steps[t.Item]; t.Again {
			if ok && t.Op != earley.Predict {
				v.Steps[known].Again++
			}
			return
		}
		s := step{Op: earleyOps[t.Op], Label: t.State, From: t.Origin, To: t.Set}
		if cause, ok := steps[t.From]; ok {
			s.Causes = append(s.Causes, cause)
		}
		switch t.Op {
		case earley.Predict:
			s.Over = r.spell(lhs(t.State))
		case earley.Scan:
			s.Over = r.spell(g.TerminalSymbol[r.Lattice.Edges[t.By].Terminal])
		case earley.Assert:
			s.Over = r.spell(t.By)
		case earley.Complete:
			if cause, ok := steps[t.By]; ok {
				s.Causes, s.Over = append(s.Causes, cause), r.spell(lhs(states[cause]))
			}
		}
		if v.add(r, s) {
			steps[t.Item], states = len(v.Steps)-1, append(states, t.State)
		}
	}
	return v.run(r, earley.New(g, earley.Options{Lookahead: v.Pruned, Trace: trace}), false, func() { steps = map[int32]int{} })
}

// cky is the non-terminals of each cell of the triangle.
func (r *request) cky() (any, error) {
	v, err := r.newChart()
	if err != nil {
		return nil, err
	}
	v.Pruned = false
	trace := func(from, to, symbol int32) { v.add(r, step{Op: "constituent", Label: ^symbol, From: from, To: to}) }
	return v.run(r, cky.New(r.Grammar, cky.Options{Recognize: true, Trace: trace}), true, func() {})
}

// bottomUp is the edges of the bottom-up chart, as they leave the agenda. An
// active edge that several rules share goes by the first.
func (r *request) bottomUp() (any, error) {
	v, err := r.newChart()
	if err != nil {
		return nil, err
	}
	var e *chart.Engine
	e = chart.New(r.Grammar, chart.Options{LeftCorner: v.Pruned, Trace: func(edge chart.Edge) {
		if edge.Symbol >= 0 {
			v.add(r, step{Op: "constituent", Label: ^edge.Symbol, From: edge.From, To: edge.To})
			return
		}
		waiting := slices.DeleteFunc(slices.Clone(e.States(edge.Prefix)), func(state int32) bool { return len(r.Grammar.Out(state)) == 0 })
		if len(waiting) > 0 && v.add(r, step{Op: "active", Label: waiting[0], From: edge.From, To: edge.To, Again: len(waiting) - 1}) {
			v.Steps[len(v.Steps)-1].Root = false
		}
	}})
	return v.run(r, e, !v.Pruned, func() {})
}
