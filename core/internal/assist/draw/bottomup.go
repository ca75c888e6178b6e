package draw

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/match/engine/chart"
	"github.com/espalier-ide/espalier/core/internal/match/engine/cky"
)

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
