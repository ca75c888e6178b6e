package corpus

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
)

// RootField is the field that holds a match's whole value, unless a key of that value has the name.
const RootField = "value"

// Judge compares one grammar's results with labels. It is safe for concurrent use.
// The zero Judge knows only [RootField].
type Judge struct {
	fields []string
	places map[string]place
	keys   expr.KeyOrder
	locale locale.Locale
}

// place is where a field's values are. The zero place is the match's own value.
type place struct{ key, capture string }

// NewJudge returns the judge of a grammar's results.
func NewJudge(g *core.Grammar) *Judge {
	tables := g.Compiled().Parser.Grammar()
	j := &Judge{places: map[string]place{}, keys: tables.Keys, locale: tables.Settings.Locale}
	keys, other := g.ValueKeys()
	for _, key := range keys {
		j.addField(key, place{key: key})
	}
	for _, name := range g.Captures() {
		j.addField(name, place{capture: name})
	}
	if other || len(keys) == 0 {
		j.addField(RootField, place{})
	}
	return j
}

// Equal reports whether two judges say the same of every result.
func (j *Judge) Equal(other *Judge) bool { return reflect.DeepEqual(j, other) }

func (j *Judge) addField(name string, at place) {
	field := name
	for n := 2; j.has(field); n++ {
		field = name + "_" + strconv.Itoa(n)
	}
	j.fields, j.places[field] = append(j.fields, field), at
}

func (j *Judge) has(field string) bool {
	_, ok := j.places[field]
	return ok
}

// Fields returns the names by which [Label.Values] can refer to the grammar's
// results: the keys of the root's value, the captures, and [RootField] if the keys
// do not cover the value. As in a table of results, a name that is taken gets the suffix _2.
func (j *Judge) Fields() []string { return slices.Clip(j.fields) }

// CaptureField returns the field that holds a capture's values.
func (j *Judge) CaptureField(capture string) string {
	if j.places[capture].capture == capture {
		return capture
	}
	if i := slices.IndexFunc(j.fields, func(field string) bool { return j.places[field].capture == capture }); i >= 0 {
		return j.fields[i]
	}
	return capture
}

// Verdict says whether a row's result agrees with its label.
type Verdict string

// The verdicts.
const (
	Unchecked Verdict = "" // it has no label, or one that says nothing about this result
	Right     Verdict = "right"
	Wrong     Verdict = "wrong"
)

// Judgement is how a result compares with a label.
type Judgement struct {
	Verdict  Verdict
	Fields   []FieldTally // those that the label checks and that should have or have something
	Mistakes []Mistake    // at least one if the verdict is Wrong

	scratch
}

// scratch is memory that judging another row into the same Judgement uses again.
type scratch struct {
	result              found
	wantSpans, gotSpans []Span
	want, got           []datum
	values              []fieldValues
	offsets             []int
}

// found is a result in the form that a [core.Scanner] gives, which is the one that is judged.
type found struct {
	status  core.Status
	message string
	matches []core.ScannedMatch
	names   []string // by the Index of a capture

	captures []core.ScannedCapture // the memory of those that read makes
}

// read sets f to a result, and reuses its memory.
func (f *found) read(result *core.Result) *found {
	*f = found{result.Status, result.Message, f.matches[:0], f.names[:0], f.captures[:0]}
	for i := range result.Matches {
		m, first := &result.Matches[i], len(f.captures)
		for k := range m.Captures {
			c := &m.Captures[k]
			f.captures = append(f.captures, core.ScannedCapture{Index: len(f.names), Start: c.Start, End: c.End, Value: core.ValueOf(c.Value)})
			f.names = append(f.names, c.Name)
		}
		f.matches = append(f.matches, core.ScannedMatch{Text: m.Text, Value: core.ValueOf(m.Value), Captures: f.captures[first:]})
	}
	return f
}

// FieldTally is a row's tally for one field.
type FieldTally struct {
	Field string
	Tally
}

// Tally returns the sum over the fields.
func (j *Judgement) Tally() (sum Tally) {
	for _, f := range j.Fields {
		sum.add(f.Tally, 1)
	}
	return sum
}

func (j *Judgement) tallyOf(field string) *Tally {
	for i := len(j.Fields) - 1; i >= 0; i-- {
		if j.Fields[i].Field == field {
			return &j.Fields[i].Tally
		}
	}
	j.Fields = append(j.Fields, FieldTally{Field: field})
	return &j.Fields[len(j.Fields)-1].Tally
}

// Trend says whether a change of grammar made a row or a score better or worse.
type Trend string

// The trends.
const (
	Same   Trend = "" // or not known
	Better Trend = "better"
	Worse  Trend = "worse"
)

func trendOf(gain int) Trend { return [...]Trend{Worse, Same, Better}[gain+1] }

// Faults is 0 for a row that is right, -1 for one that is unchecked, and else at
// least 1: the number of its values that are missing plus the number that should not
// be there. So a wrong value counts twice, and is worse than none.
func (j *Judgement) Faults() int {
	switch t := j.Tally(); j.Verdict {
	case Unchecked:
		return -1
	case Wrong:
		return max(1, int(t.Expected+t.Found-2*t.Right))
	}
	return 0
}

// TrendOf compares the [Judgement.Faults] of two results of one row.
func TrendOf(before, after int) Trend {
	if before < 0 || after < 0 {
		return Same
	}
	return trendOf(cmp.Compare(before, after))
}

// Since compares the judgement with that of an earlier result of the same row.
func (j *Judgement) Since(before *Judgement) Trend { return TrendOf(before.Faults(), j.Faults()) }

// Of judges a text's result against its label, which may be nil.
func (j *Judge) Of(label *Label, text string, result core.Result) *Judgement {
	into := &Judgement{}
	j.Into(into, label, text, result)
	return into
}

// Into is [Judge.Of] for loops. It overwrites a Judgement, and uses its memory again.
func (j *Judge) Into(into *Judgement, label *Label, text string, result core.Result) {
	if label != nil {
		into.result.read(&result)
	}
	j.judge(into, label, text, &into.result)
}

func (j *Judge) judge(into *Judgement, label *Label, text string, result *found) {
	into.Verdict, into.Fields, into.Mistakes = Unchecked, into.Fields[:0], into.Mistakes[:0]
	if label == nil {
		return
	}
	j.judgeSpans(into, label, text, result)
	j.judgeValues(into, label.Values, result)
	failed := result.status == core.StatusError || result.status == core.StatusLimit
	switch {
	case failed && !label.IsEmpty():
		into.blame(Failed, result.message)
	case len(into.Mistakes) > 0 && result.status == core.StatusNoMatch:
		into.blame(NoMatch, "")
	case len(into.Mistakes) == 0 && len(label.Rejected) > 0 && j.gives(result, label.Rejected):
		into.blame(Rejected, "")
	}
	if len(into.Mistakes) > 0 {
		into.Verdict = Wrong
	} else if label.States() {
		into.Verdict = Right
	}
}

// blame gives all of a row's mistakes one cause.
func (j *Judgement) blame(kind Kind, got string) {
	if len(j.Mistakes) == 0 {
		j.Mistakes = append(j.Mistakes, Mistake{})
	}
	for i := range j.Mistakes {
		j.Mistakes[i].Kind, j.Mistakes[i].Got = kind, got
	}
}

// gives reports whether a result has just these values, and none in a field that they do not know.
func (j *Judge) gives(result *found, values map[string][]string) bool {
	var trial Judgement
	j.judgeValues(&trial, values, result)
	for field, got := range j.valuesOf(result) {
		if _, known := values[field]; !known && len(got) > 0 {
			return false
		}
	}
	return len(trial.Mistakes) == 0
}

// valuesOf returns the values of every field. It leaves out a root's value that only
// repeats the matched text beside captures, and has RootField empty if there is no match.
// Whether the result is a guess is no part of being right, and is left out too.
func (j *Judge) valuesOf(result *found) map[string][]string {
	values := map[string][]string{}
	guessed := func(m core.ScannedMatch) bool { return SaysGuess(m.Value) }
	says := func(m core.ScannedMatch) bool {
		if guessed(m) {
			return m.Value.Len() > 1
		}
		return m.Value.Kind() != core.KindText || m.Value.Text() != m.Text || len(m.Captures) == 0
	}
	for _, field := range j.fields {
		if j.places[field] != (place{}) || len(result.matches) == 0 || slices.ContainsFunc(result.matches, says) {
			values[field] = j.textsOf(j.appendFound(nil, field, result))
		}
	}
	if j.places[guessKey].key == guessKey && (slices.ContainsFunc(result.matches, guessed) || len(values[guessKey]) == 0) {
		delete(values, guessKey)
	}
	if len(result.matches) == 0 {
		values[RootField] = []string{}
	}
	return values
}
