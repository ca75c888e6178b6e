package live

import (
	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// loserTally finds the rules that match in many rows and never win.
type loserTally struct {
	grammar *core.Grammar
	workers perWorker[corpus.Losers]
}

func newLoserTally(b *build, workers int) *loserTally {
	return &loserTally{b.grammar, make(perWorker[corpus.Losers], workers)}
}

func (t *loserTally) add(worker, _ int, result core.Result) {
	if len(result.Matches) > 0 {
		t.workers.with(worker, func(l *corpus.Losers) { l.Add(result) })
	}
}

func (t *loserTally) report(m *protocol.Stats) {
	var all corpus.Losers
	t.workers.each(all.Merge)
	m.Losers = all.List(t.grammar)
}
