package live

import (
	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// loserTally finds the rules that match in many rows and never win.
type loserTally perWorker[corpus.Losers]

func (t loserTally) add(worker, _ int, result core.Result) {
	if len(result.Matches) > 0 {
		perWorker[corpus.Losers](t).with(worker, func(l *corpus.Losers) { l.Add(result) })
	}
}

func (t loserTally) report(m *protocol.Stats) {
	var all corpus.Losers
	perWorker[corpus.Losers](t).each(all.Merge)
	m.Losers = all.List()
}
