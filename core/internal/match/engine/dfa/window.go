package dfa

import (
	"encoding/binary"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/match/engine"
)

// A search with [Text] tries one start at a time, and a [Text] that never finds
// its end reads to the end of the row, from each start anew. So a run that finds no
// match leaves behind the items that it had from its start. A later run drops an
// item that it meets among those, if both runs began with the same predictions and
// waiters, and no validator could tell the two starts apart.
//
// That leaves the items that begin later, as under [S] = a [Name] b with [Name] = [Text].
// So once long runs keep failing, they are thinned, and leave their stacks behind too.

// window is what an Engine keeps for a job's Window.
type window struct {
	barred  int32 // a terminal that is not scanned in the current set, or none
	context int32 // numbers the way in which the run began; none if its items are not compared

	row      int64 // to which the rest belongs
	contexts map[string]int32
	hopeless map[trace]bool
	failures int     // the long runs that found no match
	traces   []trace // of this run
	key      []byte
}

// trace is an item whose origin is its run's start. If its context is ofStack, state is a stack of thin.go.
type trace struct{ context, state, at int32 }

const ofStack = -2

const traceBytes = 48

// shortRun is the length, in positions, below which a run costs less to repeat than to remember. Tests lower it.
var shortRun int32 = 16

// enterWindow prepares for the next set, and reports whether the window holds it.
func (e *Engine) enterWindow(w *engine.Window) bool {
	e.barred, e.seededTo, w.Open = none, e.base+1, e.at > w.To
	if _, stops := slices.BinarySearch(w.Stops, e.at); stops {
		e.barred = e.g.MoreText
	}
	if e.at == e.base+1 {
		e.context = e.contextOfRun()
	}
	return !w.Open
}

func (e *Engine) contextOfRun() int32 {
	first := e.set(e.base)
	e.key = binary.LittleEndian.AppendUint32(e.key[:0], uint32(first.prediction))
	for _, w := range e.waiters[first.waiters.first:first.waiters.last] {
		e.key = binary.LittleEndian.AppendUint32(e.key, uint32(w.move))
	}
	id, known := e.contexts[string(e.key)]
	if !known {
		id = int32(len(e.contexts))
		if first.prediction == none || e.checksSpans(first.prediction) {
			id = none
		}
		if e.contexts == nil {
			e.contexts = map[string]int32{}
		}
		e.contexts[string(e.key)] = id
	}
	return id
}

// checksSpans reports whether a prediction holds a rule with a validator on its span.
func (e *Engine) checksSpans(prediction int32) bool {
	return slices.ContainsFunc(e.g.SpanChecked, e.predictions[prediction].symbols.Has)
}

// isHopeless reports whether an earlier run had the same item here, and notes it for later ones.
func (e *Engine) isHopeless(t trace) bool {
	if e.hopeless[t] {
		return true
	}
	e.traces = append(e.traces, t)
	return false
}

func (e *Engine) leaveWindow(w *engine.Window) {
	if w.Open || len(w.Stops) > 0 || len(e.job.Matches) > 0 || e.at-e.base < shortRun {
		return
	}
	e.failures++
	if !e.job.Meter.Spend(len(e.traces)) || !e.job.Meter.Hold(traceBytes*int64(len(e.hopeless)+len(e.traces))) {
		return
	}
	if e.hopeless == nil {
		e.hopeless = map[trace]bool{}
	}
	for _, t := range e.traces {
		e.hopeless[t] = true
	}
}
