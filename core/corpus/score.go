package corpus

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Tally counts values or spans: those that labels expect, those that a grammar found, and those that are both.
type Tally struct {
	Expected int64 `json:"expected"`
	Found    int64 `json:"found"`
	Right    int64 `json:"right"`
}

func (t *Tally) add(other Tally, times int64) {
	t.Expected += times * other.Expected
	t.Found += times * other.Found
	t.Right += times * other.Right
}

// Precision is the share of what was found that is right, in percent.
func (t Tally) Precision() float64 { return t.share(t.Right, t.Found) }

// Recall is the share of what is expected that was found, in percent.
func (t Tally) Recall() float64 { return t.share(t.Right, t.Expected) }

// F1 is the harmonic mean of precision and recall, in percent.
func (t Tally) F1() float64 { return t.share(2*t.Right, t.Expected+t.Found) }

// share is 100 where nothing was expected and nothing found.
func (t Tally) share(part, whole int64) float64 {
	if t.Expected+t.Found == 0 {
		return 100
	}
	return 100 * float64(part) / float64(max(whole, 1))
}

// Percent writes a share with one decimal. Only a share that is 100 is written as 100.0.
func Percent(share float64) string {
	if share < 100 {
		share = min(share, 99.9)
	}
	return strconv.FormatFloat(share, 'f', 1, 64)
}

// Score sums up the judgements of many rows. Its size depends on the number of
// fields, not of rows. The zero Score is that of no rows.
type Score struct {
	Rows      int64 // that are right or wrong
	RowsRight int64
	Tally                      // over all fields
	Fields    map[string]Tally // without those in which nothing was expected or found
	Errors    map[Group]int64  // the number of rows that have a mistake of each group
}

// Add counts a row, unless it is unchecked.
func (s *Score) Add(j *Judgement) { s.AddTimes(j, 1) }

// AddTimes counts so many rows that have one judgement. A negative number takes rows back.
func (s *Score) AddTimes(j *Judgement, times int64) {
	if j.Verdict == Unchecked {
		return
	}
	s.Rows += times
	if j.Verdict == Right {
		s.RowsRight += times
	}
	for _, f := range j.Fields {
		s.countField(f.Field, f.Tally, times)
	}
	for group := range j.Groups {
		s.countErrors(group, times)
	}
}

func (s *Score) countField(name string, t Tally, times int64) {
	s.add(t, times)
	sum := s.Fields[name]
	sum.add(t, times)
	if s.Fields == nil {
		s.Fields = map[string]Tally{}
	}
	s.Fields[name] = sum
	if sum == (Tally{}) {
		delete(s.Fields, name)
	}
}

func (s *Score) countErrors(group Group, rows int64) {
	if s.Errors == nil {
		s.Errors = map[Group]int64{}
	}
	s.Errors[group] += rows
	if rows < 0 && s.Errors[group] == 0 {
		delete(s.Errors, group)
	}
}

// Merge adds the score of other rows.
func (s *Score) Merge(other *Score) {
	s.Rows, s.RowsRight = s.Rows+other.Rows, s.RowsRight+other.RowsRight
	for name, t := range other.Fields {
		s.countField(name, t, 1)
	}
	for group, rows := range other.Errors {
		s.countErrors(group, rows)
	}
}

// Since compares the score with an earlier one on the same labels: by F1, and if that
// is the same, by the number of rows that are right.
func (s *Score) Since(before *Score) Trend {
	return trendOf(cmp.Or(cmp.Compare(s.F1(), before.F1()), cmp.Compare(s.RowsRight, before.RowsRight)))
}

// Report is a [Score] with its percentages worked out. It is what a Score is as JSON.
type Report struct {
	Rows      int64 `json:"rows"`
	RowsRight int64 `json:"rows_right"`
	Figures
	Fields map[string]Figures `json:"fields"`
	Errors []ErrorCount       `json:"errors"` // the commonest first
}

// Figures are a [Tally] and its percentages.
type Figures struct {
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
	F1        float64 `json:"f1"`
	Tally
}

func figuresOf(t Tally) Figures { return Figures{t.Precision(), t.Recall(), t.F1(), t} }

// ErrorCount is the number of rows that have a mistake of one group.
type ErrorCount struct {
	Group
	Title string `json:"title"` // the group's name for people
	Rows  int64  `json:"rows"`
}

// Report returns the score's figures.
func (s *Score) Report() Report {
	r := Report{Rows: s.Rows, RowsRight: s.RowsRight, Figures: figuresOf(s.Tally), Fields: map[string]Figures{}, Errors: []ErrorCount{}}
	for name, t := range s.Fields {
		r.Fields[name] = figuresOf(t)
	}
	for group, rows := range s.Errors {
		r.Errors = append(r.Errors, ErrorCount{group, group.String(), rows})
	}
	slices.SortFunc(r.Errors, func(a, b ErrorCount) int {
		return cmp.Or(cmp.Compare(b.Rows, a.Rows), strings.Compare(a.Title, b.Title))
	})
	return r
}

// MarshalJSON writes the score's [Report].
func (s Score) MarshalJSON() ([]byte, error) { return json.Marshal(s.Report()) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (s *Score) UnmarshalJSON(data []byte) error {
	var r Report
	if err := json.Unmarshal(data, &r); err != nil {
		return err
	}
	*s = Score{Rows: r.Rows, RowsRight: r.RowsRight}
	for name, f := range r.Fields {
		s.countField(name, f.Tally, 1)
	}
	for _, e := range r.Errors {
		s.countErrors(e.Group, e.Rows)
	}
	return nil
}

// FieldNames returns the fields of the score, the most often expected first.
func (s *Score) FieldNames() []string {
	return slices.SortedFunc(maps.Keys(s.Fields), func(a, b string) int {
		return cmp.Or(cmp.Compare(s.Fields[b].Expected, s.Fields[a].Expected), strings.Compare(a, b))
	})
}

// Estimate is the share of a corpus's rows that are right, judging by rows drawn at random. It is in percent.
type Estimate struct {
	Accuracy float64 `json:"accuracy"`
	Low      float64 `json:"low"` // with High, the 95% confidence interval
	High     float64 `json:"high"`
}

// EstimateOf returns Wilson's score interval, which also holds for few rows and near 0 or 100.
func EstimateOf(right, rows int) Estimate {
	if rows == 0 {
		return Estimate{High: 100}
	}
	const z = 1.959964
	n := float64(rows)
	p := float64(right) / n
	centre, spread := p+z*z/(2*n), z*math.Sqrt(p*(1-p)/n+z*z/(4*n*n))
	bound := func(x float64) float64 { return 100 * min(max(x/(1+z*z/n), 0), 1) }
	e := Estimate{Accuracy: 100 * p, Low: bound(centre - spread), High: bound(centre + spread)}
	e.Low, e.High = min(e.Low, e.Accuracy), max(e.High, e.Accuracy) // against rounding at the ends
	return e
}
