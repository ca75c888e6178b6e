package live

// Labelled rows are judged apart from the run over all rows. So a few labels in a large
// corpus give their score at once, and a changed label costs the parsing of its row alone.
// Where most rows have labels, the run's own results are judged, and no row is parsed twice.

import (
	"context"
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// scoring is how one build's results compare with one set of labels. It may be read while it is filled.
type scoring struct {
	*judging
	build    *build
	labels   *labelSet
	outcomes []atomic.Pointer[outcome] // for each labelled row; nil until it is judged
}

// judging is what scorings share, as long as their builds have the same fields.
type judging struct {
	judge    *corpus.Judge
	known    sync.Map     // key → *outcome
	numbered atomic.Int64 // the outcomes so far
}

// outcome is a judgement without its texts, which many rows have in common.
type outcome struct {
	corpus.Judgement
	number int // from 0
	faults int
	titles []string // of its groups of mistakes
}

// on returns the scoring of a build on some labels, with what still holds of s. It is nil if either is.
func (s *scoring) on(b *build, labels *labelSet) *scoring {
	switch {
	case b == nil || labels == nil:
		return nil
	case s != nil && s.build == b && s.labels == labels:
		return s
	}
	next := &scoring{judging: &judging{judge: corpus.NewJudge(b.grammar)}, build: b, labels: labels, outcomes: make([]atomic.Pointer[outcome], len(labels.rows))}
	if s == nil || s.labels.data != labels.data || !s.judge.Equal(next.judge) {
		return next
	}
	next.judging = s.judging
	if s.build != b {
		return next // its run knows which outcomes still hold
	}
	old := 0
	for at, row := range labels.rows {
		for old < len(s.labels.rows) && s.labels.rows[old] < row {
			old++
		}
		if old < len(s.labels.rows) && s.labels.rows[old] == row && s.labels.labels[old] == labels.labels[at] {
			next.outcomes[at].Store(s.outcomes[old].Load())
		}
	}
	return next
}

// judgeRoom is memory for judging a row.
type judgeRoom struct {
	judgement corpus.Judgement
	key       []byte
}

var judgeRooms = sync.Pool{New: func() any { return new(judgeRoom) }}

// add is the visitor of a pass over labelled rows.
func (s *scoring) add(_ context.Context, _, row int, result core.Result) {
	s.addEqual([]int32{int32(row)}, func() core.Result { return result })
}

// addEqual judges the result of some equal rows, if they have labels. s may be nil.
func (s *scoring) addEqual(rows []int32, result func() core.Result) {
	if s == nil {
		return
	}
	var judged *corpus.Label
	var found *outcome
	for _, row := range rows {
		at, labelled := s.labels.find(int(row))
		if !labelled || s.outcomes[at].Load() != nil {
			continue
		}
		if label := s.labels.labels[at]; label != judged {
			judged, found = label, s.outcomeFor(label, s.labels.data.rows[row], result())
		}
		s.outcomes[at].Store(found)
	}
}

func (j *judging) outcomeFor(label *corpus.Label, text string, result core.Result) *outcome {
	room := judgeRooms.Get().(*judgeRoom)
	defer judgeRooms.Put(room)
	j.judge.Into(&room.judgement, label, text, result)
	room.key = appendOutcomeKey(room.key[:0], &room.judgement)
	found, ok := j.known.Load(string(room.key))
	if !ok {
		found, _ = j.known.LoadOrStore(string(room.key), newOutcome(&room.judgement, int(j.numbered.Add(1)-1)))
	}
	return found.(*outcome)
}

func appendOutcomeKey(key []byte, j *corpus.Judgement) []byte {
	text := func(text string) { key = append(binary.AppendUvarint(key, uint64(len(text))), text...) }
	text(string(j.Verdict))
	key = binary.AppendUvarint(key, uint64(len(j.Fields)))
	for _, f := range j.Fields {
		text(f.Field)
		key = binary.AppendVarint(binary.AppendVarint(binary.AppendVarint(key, f.Expected), f.Found), f.Right)
	}
	for group := range j.Groups {
		text(string(group.Kind))
		text(group.Field)
		text(group.Other)
	}
	return key
}

func newOutcome(j *corpus.Judgement, number int) *outcome {
	o := &outcome{Judgement: corpus.Judgement{Verdict: j.Verdict, Fields: slices.Clone(j.Fields)}, number: number, faults: j.Faults()}
	for group := range j.Groups {
		o.Mistakes = append(o.Mistakes, corpus.Mistake{Kind: group.Kind, Field: group.Field, Other: group.Other})
		o.titles = append(o.titles, group.String())
	}
	return o
}

// outcomeOf is nil for a row that has no label, or has not been judged yet. s may be nil.
func (s *scoring) outcomeOf(row int) *outcome {
	if s != nil {
		if at, labelled := s.labels.find(row); labelled {
			return s.outcomes[at].Load()
		}
	}
	return nil
}

// sum returns the score so far, and the number of rows that are still to be judged.
func (s *scoring) sum() (score corpus.Score, pending int) {
	rows := make([]int64, s.numbered.Load())
	for at := range s.outcomes {
		if o := s.outcomes[at].Load(); o != nil && o.number < len(rows) {
			rows[o.number]++
		} else {
			pending++
		}
	}
	s.known.Range(func(_, known any) bool {
		if o := known.(*outcome); o.number < len(rows) && rows[o.number] > 0 {
			score.AddTimes(&o.Judgement, rows[o.number])
		}
		return true
	})
	return score, pending
}

// isFinished reports whether every labelled row has been judged. s may be nil.
func (s *scoring) isFinished() bool {
	if s == nil {
		return true
	}
	_, pending := s.sum()
	return pending == 0
}

func trend(before, after *outcome) corpus.Trend {
	if before == nil || after == nil {
		return corpus.Same
	}
	return corpus.TrendOf(before.faults, after.faults)
}

// score returns the counts of the labelled rows, or nil if there are none.
func (now *state) score() *protocol.Score {
	if now.scoring == nil {
		return nil
	}
	score, pending := now.scoring.sum()
	m := &protocol.Score{Report: score.Report(), Wrong: score.Rows - score.RowsRight, Pending: pending}
	m.Unchecked = int64(len(now.data.rows)-pending) - score.Rows
	if now.baselineScoring == nil {
		return m
	}
	for at := range now.scoring.outcomes { // both have the same labels
		switch trend(now.baselineScoring.outcomes[at].Load(), now.scoring.outcomes[at].Load()) {
		case corpus.Better:
			m.Better++
		case corpus.Worse:
			m.Worse++
		}
	}
	if before, left := now.baselineScoring.sum(); left+pending == 0 {
		m.BaselineF1 = new(before.F1())
	}
	return m
}

func byVerdict(verdict corpus.Verdict) func(*state, int) bool {
	return func(now *state, row int) bool {
		if o := now.scoring.outcomeOf(row); o != nil {
			return o.Verdict == verdict
		}
		return verdict == corpus.Unchecked && now.shownLabels().of(row) == nil
	}
}

func byTrend(want corpus.Trend) func(*state, int) bool {
	return func(now *state, row int) bool {
		return trend(now.baselineScoring.outcomeOf(row), now.scoring.outcomeOf(row)) == want
	}
}

// hasError reports whether a row has a mistake of the group that the watch names.
func (now *state) hasError(row int) bool {
	o := now.scoring.outcomeOf(row)
	return o != nil && slices.Contains(o.titles, now.watch.Error)
}

// scorer is the work on one of a session's scorings.
type scorer struct {
	slot
	of *scoring // that it was last started on
}

// keepScoring starts what the labels call for. The caller holds s.mu.
func (s *session) keepScoring() {
	labels, old := s.shownLabels(), s.scoring
	s.scoring, s.baselineScoring = s.scoring.on(s.good, labels), s.baselineScoring.on(s.baseline, labels)
	if s.scoring != old && (old == nil || old.labels != labels) {
		s.start(&s.answering, s.answer)
	}
	if s.run != nil {
		s.run.scoring.Store(s.scoring)
	}
	mostRows := labels != nil && 2*len(labels.rows) > len(s.data.rows)
	if s.run == nil || mostRows && !s.run.isSettled() {
		s.startScorer(&s.scorers[0], nil)
	} else {
		s.startScorer(&s.scorers[0], s.scoring)
	}
	s.startScorer(&s.scorers[1], s.baselineScoring)
}

// startScorer has the rows judged that a scoring still lacks, unless that is under way.
func (s *session) startScorer(worker *scorer, of *scoring) {
	if worker.of == of {
		return
	}
	worker.of = of
	s.start(&worker.slot, func(ctx context.Context) {
		var left []int32
		for at := 0; of != nil && at < len(of.outcomes); at++ {
			if of.outcomes[at].Load() == nil {
				left = append(left, of.labels.rows[at])
			}
		}
		if len(left) > 0 && s.parseRows(ctx, of.build, of.labels.data, left, of.add) != nil {
			return
		}
		if s.snapshot().run.isSettled() { // or else the run is about to report
			s.report(ctx, true)
		}
	})
}
