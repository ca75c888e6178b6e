package live

// A spot check estimates a grammar's accuracy from rows drawn at random. The server
// chooses the rows and their order, and none can be skipped, so no choice of the user's
// enters the estimate. It holds as long as the checked rows have the results that were
// judged. A grammar that has been mended on them would do better on them than on
// others, so they are never judged again for an estimate: that takes a new sample.

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

const (
	maxSpotRows = 1000
	spotText    = 20000 // characters of a row that the page is sent
)

// drawRows returns up to maxSpotRows of the rows that could be read, in a random order.
func drawRows(data *dataset) []int32 {
	rows := listing{data: data}.where(func(row int) bool { return data.row(row).Status == "" })
	size := min(len(rows), maxSpotRows)
	for i := range size {
		k := i + rand.IntN(len(rows)-i) //nolint:gosec // it need not be secret
		rows[i], rows[k] = rows[k], rows[i]
	}
	return rows[:size]
}

// hashOfValues stands for what a verdict is about. Unlike a digest, it is the same in every process.
func hashOfValues(judge *corpus.Judge, result core.Result) string {
	hash := sha256.New()
	fmt.Fprint(hash, result.Status)
	for _, field := range slices.Sorted(slices.Values(judge.Fields())) {
		if values := judge.Values(field, result); len(values) > 0 {
			fmt.Fprintf(hash, "%q%q", field, values)
		}
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

func (s *session) storedCheck(ctx context.Context, c call) (store.SpotCheck, error) {
	if c.data.corpus.ID == 0 {
		return store.SpotCheck{}, errNoCorpus
	} else if c.good == nil {
		return store.SpotCheck{}, errBroken
	}
	check, err := s.hub.Store.SpotCheck(ctx, s.room.grammar, c.data.corpus.ID)
	return check, s.hub.safe(err)
}

func (s *session) spotCheck(ctx context.Context, c call, _ protocol.SpotCheckRequest) (m protocol.SpotCheck, _ error) {
	check, err := s.storedCheck(ctx, c)
	if err != nil {
		return m, err
	}
	if c.labels, err = s.newestLabels(ctx, c.data); err != nil {
		return m, s.hub.safe(err)
	}
	m = protocol.SpotCheck{
		ID: check.ID, Revision: c.good.revision, Undoable: len(check.Earlier) > 0,
		Total: len(c.data.rows) - len(c.data.faults), Size: len(check.Rows),
	}
	judge, checked := corpus.NewJudge(c.good.grammar), len(check.Verdicts)
	changed := make([]bool, checked)
	err = s.parseRows(ctx, c.good, c.data, check.Rows[:min(checked+1, m.Size)], func(_ context.Context, _, row int, result core.Result) {
		at := slices.Index(check.Rows, int32(row))
		if at == checked {
			m.Next = c.describeSpot(judge, row, result)
			return
		}
		verdict := &check.Verdicts[at]
		changed[at] = verdict.Result != hashOfValues(judge, result)
		if now := judge.Of(c.labels.of(row), c.data.rows[row], result).Verdict; now != corpus.Unchecked && !changed[at] {
			verdict.Right = now == corpus.Right // it may have been put right in the table
		}
	})
	for at, verdict := range check.Verdicts {
		countVerdict(&m.All, verdict)
		if verdict.Matched {
			countVerdict(&m.Matched, verdict)
		}
		if changed[at] {
			m.Changed++
			m.Next = nil
		}
	}
	return m, err
}

func countVerdict(a *protocol.Accuracy, verdict store.SpotVerdict) {
	a.Checked++
	if verdict.Right {
		a.Right++
	}
	a.Estimate = corpus.EstimateOf(a.Right, a.Checked)
}

func (now state) describeSpot(judge *corpus.Judge, index int, result core.Result) *protocol.SpotRow {
	text := now.data.rows[index]
	next := &protocol.SpotRow{Columns: now.good.captures}
	next.Row, _ = now.good.describe(index, text, result, true)
	next.Row.Offset, next.Row.Text = 0, core.Head(text, spotText)
	next.Row.Now = now.data.ownNow(index)
	next.Row.Clipped = len(next.Row.Text) < len(text)
	if label := now.labels.of(index); label != nil {
		next.Row.Label = describeLabel(judge, label, result, judge.Of(label, text, result), selectedRow)
	}
	confirmed := judge.ConfirmRest(nil, result).Values // so that the user sees just what a verdict is about
	for _, field := range judge.Fields() {
		if values, ok := confirmed[field]; ok {
			shown := shortened(values, selectedRow.cellChars)
			next.Fields = append(next.Fields, protocol.FieldValues{Name: field, Values: shown, More: len(values) - len(shown)})
		}
	}
	return next
}

func (s *session) giveVerdict(ctx context.Context, c call, m protocol.VerdictRequest) (none protocol.SpotCheck, _ error) {
	check, err := s.storedCheck(ctx, c)
	if err != nil {
		return none, err
	}
	checked := len(check.Verdicts)
	switch {
	case m.ID != check.ID || m.Checked != checked:
		err = errors.New("somebody else is checking this sample too; look at the row again")
	case m.Action == "draw":
		err = s.hub.safe(s.hub.Store.StartSpotCheck(ctx, s.room.grammar, c.data.corpus.ID, drawRows(c.data)))
	case m.Action == "undo" && checked > 0:
		err = s.hub.safe(s.hub.Store.UndoSpotVerdict(ctx, s.room.grammar, check, store.KeyOf(c.data.row(int(check.Rows[checked-1])))))
	case (m.Action == "right" || m.Action == "wrong") && checked < len(check.Rows):
		err = s.addVerdict(ctx, c, check, m)
	default:
		err = fmt.Errorf("there is no row for the action %.40q", m.Action)
	}
	if err != nil {
		return none, err
	}
	s.hub.Changed(s.room.grammar)
	return s.spotCheck(ctx, c, protocol.SpotCheckRequest{})
}

func (s *session) addVerdict(ctx context.Context, c call, check store.SpotCheck, m protocol.VerdictRequest) error {
	row := int(check.Rows[len(check.Verdicts)])
	result, err := s.resultSeen(ctx, c, m.Revision, row)
	if err != nil {
		return err
	}
	judge, text := corpus.NewJudge(c.good.grammar), c.data.rows[row]
	change, err := verdictOn(judge, m.Action, text, result)
	if err != nil {
		return err
	}
	verdict := store.SpotVerdict{Right: m.Action == "right", Matched: result.Status == core.StatusMatch, Result: hashOfValues(judge, result)}
	return s.hub.safe(s.hub.Store.AddSpotVerdict(ctx, s.room.grammar, check, verdict, store.KeyOf(c.data.row(row)), func(before *corpus.Label) *corpus.Label {
		after := change(before) // which is a copy
		after.Drawn = true
		return after
	}))
}
