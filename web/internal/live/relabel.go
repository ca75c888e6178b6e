package live

import (
	"context"
	"errors"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

var (
	errNoCorpus    = errors.New("only the rows of a corpus can have labels")
	errOtherResult = errors.New("the grammar has changed meanwhile; look at the row again")
	errOtherCorpus = errors.New("the corpus has been replaced meanwhile, so this was not saved")
	errNeverRight  = errors.New("a row with an error or over a limit has no result that could be right")
)

func (s *session) relabel(ctx context.Context, c call, m protocol.LabelRequest) (none protocol.Relabelled, _ error) {
	if m.Corpus != 0 && m.Corpus != c.data.corpus.ID {
		return none, errOtherCorpus
	}
	key, err := c.labelKey(m.Index)
	if err != nil {
		return none, err
	}
	change, err := s.changeOf(ctx, c, m)
	if err != nil {
		return none, err
	}
	defer s.hub.Changed(s.room.grammar)
	before, err := s.hub.Store.ChangeLabel(ctx, s.room.grammar, key, change)
	return protocol.Relabelled{Before: before}, s.hub.safe(err)
}

// labelKey returns the key of a row that can have a label.
func (now state) labelKey(index int) (store.LabelKey, error) {
	if now.data.corpus.ID == 0 {
		return store.LabelKey{}, errNoCorpus
	}
	text, err := now.text(index)
	if err == nil && now.data.row(index).Status != "" {
		err = fmt.Errorf("row %d could not be read, so it cannot have a label", index+1)
	}
	return store.LabelKey{Text: text, Now: now.data.ownNow(index)}, err
}

func (s *session) changeOf(ctx context.Context, c call, m protocol.LabelRequest) (store.Relabel, error) {
	switch m.Action {
	case "cell":
		return func(l *corpus.Label) *corpus.Label { return l.WithValues(m.Field, m.Values...) }, nil
	case "span":
		return func(l *corpus.Label) *corpus.Label {
			return l.WithSpan(corpus.Span{Field: m.Field, Start: m.Start, End: m.End})
		}, nil
	case "spans":
		return func(l *corpus.Label) *corpus.Label { return l.WithOnlySpans(m.Spans) }, nil
	case "unset":
		return func(l *corpus.Label) *corpus.Label { return l.Without(m.Field) }, nil
	case "set":
		return func(*corpus.Label) *corpus.Label { return m.Label }, nil
	case "confirm", "rest", "wrong":
		result, err := s.resultSeen(ctx, c, m.Revision, m.Index)
		if err != nil {
			return nil, err
		}
		return verdictOn(corpus.NewJudge(c.good.grammar), m.Action, c.data.rows[m.Index], result)
	}
	return nil, fmt.Errorf("there is no action %.40q", m.Action)
}

// resultSeen returns a row's result, as the page saw it at a revision.
func (s *session) resultSeen(ctx context.Context, c call, revision int64, row int) (result core.Result, err error) {
	if c.good == nil {
		return result, errBroken
	} else if c.good.revision != revision {
		return result, errOtherResult
	}
	err = s.parseRows(ctx, c.good, c.data, []int32{int32(row)}, func(_ context.Context, _, _ int, found core.Result) { result = found })
	return result, err
}

// verdictOn returns the edit of a label by which a result is confirmed, confirmed in the rest of its fields, or called wrong.
func verdictOn(judge *corpus.Judge, action, text string, result core.Result) (store.Relabel, error) {
	switch {
	case action == "wrong":
		return func(l *corpus.Label) *corpus.Label { return judge.Reject(l, text, result) }, nil
	case corpus.DigestOf(result).Failed():
		return nil, errNeverRight
	case action == "rest":
		return func(l *corpus.Label) *corpus.Label { return judge.ConfirmRest(l, result) }, nil
	}
	return func(l *corpus.Label) *corpus.Label { return judge.Confirm(l, text, result) }, nil
}
