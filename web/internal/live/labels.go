package live

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// labelBytes is about what a label takes in memory, besides its size as JSON.
const labelBytes = 400

// labelSet is the labels of a corpus's rows at one time. It never changes, and the
// next one shares with it the labels that are the same.
type labelSet struct {
	data   *dataset
	mark   store.LabelMark
	rows   []int32 // in order
	labels []*corpus.Label
	charge **labelSet // holds the labels' room in the memory budget
}

// sharedLabels is the newest labelSet of a corpus, for all the sessions on it.
type sharedLabels struct {
	mu     sync.Mutex // held through a load
	newest *labelSet
}

// find returns where a row is among those that have a label. A nil set has none.
func (l *labelSet) find(row int) (at int, found bool) {
	if l == nil {
		return 0, false
	}
	return slices.BinarySearch(l.rows, int32(row))
}

func (l *labelSet) of(row int) *corpus.Label {
	if at, found := l.find(row); found {
		return l.labels[at]
	}
	return nil
}

func (l *labelSet) add(row int, label *corpus.Label) {
	if label != nil {
		l.rows, l.labels = append(l.rows, int32(row)), append(l.labels, label)
	}
}

// with returns the set after the labels of some texts have changed. dated holds those
// of their rows if the corpus has reference times, since one text may then have several labels.
func (l *labelSet) with(changes map[string]*corpus.Label, dated *labelSet, mark store.LabelMark) *labelSet {
	next, at := &labelSet{data: l.data, mark: mark, charge: l.charge}, 0
	for row, text := range l.data.rows {
		var label *corpus.Label
		if at < len(l.rows) && int(l.rows[at]) == row {
			label = l.labels[at]
			at++
		}
		if changed, ok := changes[text]; ok && l.data.row(row).Status == "" {
			label = changed
			if dated != nil {
				label = dated.of(row)
			}
		}
		next.add(row, label)
	}
	return next
}

// labelLoader is the work of loading a session's labels, and what it was last started on.
type labelLoader struct {
	slot
	data *dataset
	mark store.LabelMark
}

// followLabels brings the session up to the stored labels of its corpus. It lets a load of the same ones go on.
func (s *session) followLabels() {
	if s.room == nil {
		return
	}
	mark, _ := s.hub.Store.LabelMark(s.ctx, s.room.grammar) // the load reads it again, and reports an error
	s.mu.Lock()
	defer s.mu.Unlock()
	data := s.corpus
	if s.labelling.data == data && s.labelling.mark == mark {
		return
	}
	s.labelling.data, s.labelling.mark = data, mark
	s.start(&s.labelling.slot, func(ctx context.Context) {
		s.persist(ctx, "the labels cannot be loaded", func() (err error) {
			var labels *labelSet
			if data.corpus.ID != 0 {
				labels, err = s.newestLabels(ctx, data)
			}
			s.change(ctx, func() { s.labels = labels })
			return err
		})
	})
}

func (s *session) newestLabels(ctx context.Context, data *dataset) (_ *labelSet, err error) {
	data.labels.mu.Lock()
	defer data.labels.mu.Unlock()
	old := data.labels.newest
	mark, err := s.hub.Store.LabelMark(ctx, s.room.grammar)
	if err != nil || old != nil && old.mark == mark {
		return old, err
	}
	var changes map[string]*corpus.Label
	if old != nil {
		if changes, err = s.hub.Store.LabelChanges(ctx, s.room.grammar, old.mark, mark); err != nil {
			return old, err
		}
	}
	var next *labelSet
	stopped := s.account.Run(ctx, schedule.Brief, func(ctx context.Context) {
		switch {
		case changes == nil:
			next, err = s.readLabels(ctx, data, mark)
		case data.nows == nil:
			next = old.with(changes, nil, mark)
		default:
			dated := &labelSet{data: data}
			err = s.fillLabels(ctx, dated, func(text string) bool {
				_, changed := changes[text]
				return changed
			})
			next = old.with(changes, dated, mark)
		}
	})
	if err = cmp.Or(err, stopped); err != nil {
		return nil, err
	}
	data.labels.newest = next
	return next, nil
}

func (s *session) readLabels(ctx context.Context, data *dataset, mark store.LabelMark) (*labelSet, error) {
	l := &labelSet{data: data, mark: mark, charge: new(*labelSet)}
	texts, bytes, err := s.hub.Store.LabelUsage(ctx, s.room.grammar)
	if err != nil || texts == 0 {
		return l, err
	}
	if err := schedule.Keep(ctx, s.account, l.charge, int64(texts)*labelBytes+bytes); err != nil {
		return nil, err
	}
	return l, s.fillLabels(ctx, l, func(string) bool { return true })
}

// fillLabels adds to an empty set the stored labels of the rows whose texts are wanted.
func (s *session) fillLabels(ctx context.Context, l *labelSet, wanted func(text string) bool) error {
	return s.hub.Store.WithLabels(s.room.grammar, func(ctx context.Context, visit func(corpus.Row)) error {
		for row, text := range l.data.rows {
			if row%1024 == 0 && schedule.Yield(ctx) != nil {
				break
			}
			if wanted(text) {
				visit(l.data.row(row))
			}
		}
		return ctx.Err()
	})(ctx, func(row corpus.Row) { l.add(row.ID, row.Label) })
}

// shownLabels returns nil unless the table shows rows that have labels.
func (now *state) shownLabels() *labelSet {
	if l := now.labels; l != nil && l.data == now.data && len(l.rows) > 0 {
		return l
	}
	return nil
}

// addLabel adds to a row of the table its label, how its result compares with that, and
// whether that is better than under the baseline.
func (now *state) addLabel(ctx context.Context, r *protocol.Row, result core.Result, selected bool) {
	label := now.shownLabels().of(r.Index)
	if label == nil || now.scoring == nil || result.Status == protocol.StatusPending {
		return
	}
	most := listedRow
	if selected {
		most = selectedRow
	}
	row := now.data.row(r.Index)
	judgement := now.scoring.judge.Of(label, row.Text, result)
	r.Label = describeLabel(now.scoring.judge, label, result, judgement, most)
	if r.Change == corpus.Unchanged || now.baselineScoring == nil {
		return
	}
	if before := now.baselineScoring.outcomeOf(r.Index); before != nil {
		r.Effect = judgement.Since(&before.Judgement)
	} else if was, final := now.baseline.parse(ctx, row, schedule.Quick); final {
		r.Effect = judgement.Since(now.baselineScoring.judge.Of(label, row.Text, was))
	}
}

// shownMistakes bounds the mistakes of a row that a page is sent, and the values of each field.
const shownMistakes = 50

func describeLabel(judge *corpus.Judge, label *corpus.Label, result core.Result, judgement *corpus.Judgement, most portion) *protocol.RowLabel {
	shown := &protocol.RowLabel{Verdict: judgement.Verdict, Values: map[string][]string{}, Open: openFields(judge, label, result)}
	shown.MistakeCount = len(judgement.Mistakes)
	for _, m := range judgement.Mistakes[:min(len(judgement.Mistakes), shownMistakes)] {
		m.Expected, m.Got = core.Shorten(m.Expected, most.cellChars), core.Shorten(m.Got, most.cellChars)
		shown.Mistakes = append(shown.Mistakes, protocol.RowMistake{Mistake: m, Title: m.Group().String()})
	}
	for _, span := range label.Spans {
		if _, valued := label.Values[span.Field]; !valued && len(shown.Spans) < most.captures {
			shown.Spans = append(shown.Spans, span)
		}
	}
	for field, values := range label.Values {
		shown.Values[field] = shortened(values, most.cellChars)
	}
	return shown
}

func shortened(values []string, chars int) []string {
	shown := make([]string, min(len(values), shownMistakes))
	for i := range shown {
		shown[i] = core.Shorten(values[i], chars)
	}
	return shown
}
