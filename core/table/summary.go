package table

import (
	"cmp"
	"maps"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// Summary counts the rows that Run has written.
//
// A row with several texts is counted as failed or limited if one of them is, and
// else as matched if one of them is.
type Summary struct {
	Rows, Matched, Limited, Failed int64
	Guesses                        int64  // the matched rows that a catch-all read: see [corpus.IsGuess]
	Problem                        string // the first row with status limit or error, and its message

	Engines, Filters map[string]int64 // the texts that each one handled, once "auto" had chosen
	Steps            int64
	ValidatorErrors  int64  // validators that failed to evaluate, and so were false
	ValidatorError   string // the first of those failures

	// ParseTime is how long the busiest worker took to get from texts to values.
	// It leaves out reading and writing.
	ParseTime time.Duration
}

func newSummary() Summary { return Summary{Engines: map[string]int64{}, Filters: map[string]int64{}} }

// add counts the rows that follow those of s.
func (s *Summary) add(next *Summary) {
	s.Rows += next.Rows
	s.Matched += next.Matched
	s.Guesses += next.Guesses
	s.Limited += next.Limited
	s.Failed += next.Failed
	s.Steps += next.Steps
	s.ValidatorErrors += next.ValidatorErrors
	s.Problem, s.ValidatorError = cmp.Or(s.Problem, next.Problem), cmp.Or(s.ValidatorError, next.ValidatorError)
	s.ParseTime = max(s.ParseTime, next.ParseTime)
	for engine, texts := range next.Engines {
		s.Engines[engine] += texts
	}
	for filter, texts := range next.Filters {
		s.Filters[filter] += texts
	}
}

func (s *Summary) addRow(row *Row, found *outcome) {
	s.Rows++
	switch found.Status {
	case core.StatusMatch:
		s.Matched++
		for i := range found.Matches {
			if corpus.SaysGuess(found.Matches[i].Value) {
				s.Guesses++
				break
			}
		}
	case core.StatusLimit:
		s.Limited++
	case core.StatusError:
		s.Failed++
	}
	if s.Problem == "" && found.Message != "" {
		s.Problem = row.place() + ": " + found.Message
	}
}

func (s *Summary) addStats(outcomes []outcome) {
	var fast *core.Scanned // whose Stats differ from those of the other fast texts only in their steps
	var fastTexts int64
	for i := range outcomes {
		switch scanned := outcomes[i].scanned; {
		case scanned == nil:
		case scanned.Fast():
			fast, fastTexts = scanned, fastTexts+1
			s.Steps += scanned.Steps()
		default:
			stats := scanned.Stats()
			s.Steps += stats.Steps
			s.ValidatorErrors += int64(stats.ValidatorErrors)
			s.ValidatorError = cmp.Or(s.ValidatorError, stats.ValidatorError)
			s.addEngine(stats, 1)
		}
	}
	if fast != nil {
		s.addEngine(fast.Stats(), fastTexts)
	}
}

func (s *Summary) addEngine(stats core.Stats, texts int64) {
	if stats.Engine != "" { // as it is for a text that was refused before one was chosen
		s.Engines[stats.Engine] += texts
	}
	if stats.Filter != "" {
		s.Filters[stats.Filter] += texts
	}
}

func (s Summary) clone() Summary {
	s.Engines, s.Filters = maps.Clone(s.Engines), maps.Clone(s.Filters)
	return s
}
