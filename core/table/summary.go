package table

import (
	"maps"
	"time"

	"github.com/espalier-ide/espalier/core"
)

// Summary counts the rows that Run has written.
//
// A row with several texts is counted as failed or limited if one of them is, and
// else as matched if one of them is.
type Summary struct {
	Rows, Matched, Limited, Failed int64
	Problem                        string // the first row with status limit or error, and its message

	Engines, Filters map[string]int64 // the texts that each one handled, once "auto" had chosen
	Steps            int64
	ValidatorErrors  int64  // validators that failed to evaluate, and so were false
	ValidatorError   string // the first of those failures

	// ParseTime is how long the busiest worker took to get from texts to values.
	// It leaves out reading and writing.
	ParseTime time.Duration
}

func (s *Summary) add(b *batch) {
	s.Rows += int64(len(b.rows))
	s.ParseTime = max(s.ParseTime, b.busy)
	for i := range b.rows {
		found := deciding(b.outcomesOf(i))
		switch found.Status {
		case core.StatusMatch:
			s.Matched++
		case core.StatusLimit:
			s.Limited++
		case core.StatusError:
			s.Failed++
		}
		if s.Problem == "" && found.Message != "" {
			s.Problem = b.rows[i].place() + ": " + found.Message
		}
	}
	s.addStats(b.outcomes)
}

func (s *Summary) addStats(outcomes []outcome) {
	run := 0 // successive texts with one engine and filter, to spare the maps
	for i := range outcomes {
		stats := &outcomes[i].Stats
		s.Steps += stats.Steps
		s.ValidatorErrors += int64(stats.ValidatorErrors)
		if s.ValidatorError == "" {
			s.ValidatorError = stats.ValidatorError
		}
		if run++; i+1 == len(outcomes) || outcomes[i+1].Stats.Engine != stats.Engine || outcomes[i+1].Stats.Filter != stats.Filter {
			s.Engines[stats.Engine] += int64(run)
			s.Filters[stats.Filter] += int64(run)
			run = 0
		}
	}
	delete(s.Engines, "") // texts that were not parsed
	delete(s.Filters, "")
}

func (s Summary) clone() Summary {
	s.Engines, s.Filters = maps.Clone(s.Engines), maps.Clone(s.Filters)
	return s
}
