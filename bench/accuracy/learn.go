package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/learn"
)

// Samples of marked rows begin 50 apart, in the first 200 rows. The test rows follow, and the rest are the unmarked ones.
const (
	sampleEvery = 50
	testFrom    = 200
	testRows    = 300
)

// learningFlags choose what is measured.
type learningFlags struct {
	sizes   []int
	samples int
	tasks   []string // all, if empty
	python  string
	keep    string // a folder for the grammars
}

// trial is one grammar, learned from some marked rows.
type trial struct {
	marked, test []markedRow
	unmarked     []string

	*learn.Result
	f1, crf float64
	took    time.Duration
}

func newTrial(rows []markedRow, size, sample int) *trial {
	end := min(testFrom+testRows, (testFrom+len(rows))/2)
	t := &trial{marked: rows[sample*sampleEvery:][:size], test: rows[testFrom:end], crf: math.NaN()}
	for _, r := range slices.Concat(rows[:sample*sampleEvery], rows[sample*sampleEvery+size:testFrom], rows[end:]) {
		t.unmarked = append(t.unmarked, r.Text)
	}
	return t
}

func (t *trial) learn(ctx context.Context) (err error) {
	var marked []corpus.Row
	for i, r := range t.marked {
		marked = append(marked, corpus.Row{ID: i, Text: r.Text, Label: &corpus.Label{Spans: r.Spans}})
	}
	start := time.Now()
	if t.Result, err = learn.Learn(ctx, marked, t.unmarked, learn.Options{}); errors.Is(err, learn.ErrNoMarks) {
		t.Result = &learn.Result{}
		return nil
	} else if err != nil {
		return err
	}
	t.took = time.Since(start)
	g, err := core.Compile(ctx, core.Text("learned.esp", t.Source), core.Options{})
	if err != nil {
		return err
	}
	t.f1 = t.score(func(i int) core.Result { return g.Parse(ctx, t.test[i].Text, core.ParseOptions{}) })
	return nil
}

func (t *trial) score(result func(i int) core.Result) float64 {
	var score corpus.Score
	var judge corpus.Judge
	for i, r := range t.test {
		score.Add(judge.Of(&corpus.Label{Spans: r.Spans}, r.Text, result(i)))
	}
	return score.F1()
}

func (t *trial) runCRF(ctx context.Context, python string) error {
	folder, err := os.MkdirTemp("", "espalier-crf-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	args := []string{filepath.Join(peersDir, "crf_peer.py")}
	for i, rows := range [][]markedRow{t.marked, t.test} {
		var lines bytes.Buffer
		for _, r := range rows {
			r.Spans = append([]corpus.Span{}, r.Spans...) // not null
			err = errors.Join(err, json.NewEncoder(&lines).Encode(r))
		}
		args = append(args, filepath.Join(folder, fmt.Sprint(i)))
		err = errors.Join(err, os.WriteFile(args[i+1], lines.Bytes(), 0o600))
	}
	out, ran := exec.CommandContext(ctx, python, args...).Output()
	lines := slices.Collect(bytes.Lines(out))
	if err = errors.Join(err, ran); err != nil || len(lines) != len(t.test) {
		return fmt.Errorf("crf_peer.py gave %d rows of %d: %w", len(lines), len(t.test), err)
	}
	t.crf = t.score(func(i int) core.Result {
		var r markedRow
		err = errors.Join(err, json.Unmarshal(lines[i], &r))
		var m core.Match
		for _, s := range r.Spans {
			m.Captures = append(m.Captures, core.Capture{Name: s.Field, Start: s.Start, End: s.End})
		}
		return core.Result{Status: core.StatusMatch, Matches: []core.Match{m}}
	})
	return err
}

// ruleLines counts a grammar's lines, but for blank ones, comments, directives and examples.
func ruleLines(source string) (n int) {
	rules, _, _ := strings.Cut(source, "\n@example")
	for line := range strings.Lines(rules) {
		if !strings.ContainsAny(line[:1], "\n#@") {
			n++
		}
	}
	return n
}

func reportLearning(ctx context.Context, folder string, flags learningFlags) error {
	withCRF := exec.CommandContext(ctx, flags.python, "-c", "import pycrfsuite").Run() == nil
	if !withCRF {
		log.Printf("The CRF is left out. To get it, install python-crfsuite, and name that Python with -python.\n\n")
	}
	for _, tuned := range []bool{false, true} {
		var names []string
		var all [][]*trial // by task
		for _, task := range tasks {
			if task.tuned != tuned || flags.tasks != nil && !slices.Contains(flags.tasks, task.name) {
				continue
			}
			trials, err := flags.run(ctx, task, folder, withCRF)
			if errors.Is(err, fs.ErrNotExist) {
				log.Printf("%s is left out: %v", task.name, err)
			} else if err != nil {
				return fmt.Errorf("%s: %w", task.name, err)
			} else {
				names, all = append(names, "`"+task.name+"`"), append(all, trials)
			}
		}
		if all != nil {
			title := map[bool]string{false: "Tasks that were held out", true: "Tasks that the learner was tuned on"}[tuned]
			fmt.Printf("## %s\n\n%s\n", title, flags.table(append(names, "**Mean**"), append(all, slices.Concat(all...))))
		}
	}
	return nil
}

func (f learningFlags) run(ctx context.Context, task task, folder string, withCRF bool) (trials []*trial, err error) {
	rows, err := task.rows(folder)
	for i := 0; i < len(f.sizes)*f.samples && err == nil; i++ {
		size, sample := f.sizes[i/f.samples], i%f.samples
		t := newTrial(rows, size, sample)
		if trials, err = append(trials, t), t.learn(ctx); err == nil && withCRF {
			err = t.runCRF(ctx, f.python)
		}
		if err == nil && f.keep != "" {
			err = os.WriteFile(filepath.Join(f.keep, fmt.Sprintf("%s-%d-%d.esp", task.name, size, sample)), []byte(t.Source), 0o600)
		}
	}
	return trials, err
}

// table has a line for each group of trials.
func (f learningFlags) table(names []string, groups [][]*trial) string {
	columns := [][]string{append([]string{"Task"}, names...)}
	column := func(title string, cell func(trials []*trial) string) {
		cells := []string{title}
		for _, trials := range groups {
			cells = append(cells, strings.ReplaceAll(cell(trials), "NaN", absent))
		}
		columns = append(columns, cells)
	}
	for _, size := range f.sizes {
		column(fmt.Sprintf("%d rows", size), func(trials []*trial) string {
			trials = slices.DeleteFunc(slices.Clone(trials), func(t *trial) bool { return len(t.marked) != size })
			return fmt.Sprintf("%.1f (%.1f)", mean(trials, func(t *trial) float64 { return t.f1 }), mean(trials, func(t *trial) float64 { return t.crf }))
		})
	}
	column("Estimate off by", func(trials []*trial) string {
		trials = slices.DeleteFunc(slices.Clone(trials), func(t *trial) bool { return t.Estimate == nil || len(t.marked) != 20 })
		return fmt.Sprintf("%.1f", mean(trials, func(t *trial) float64 { return math.Abs(*t.Estimate - t.f1) }))
	})
	column("Marked rows right", func(trials []*trial) string {
		share := mean(trials, func(t *trial) float64 { return float64(t.Right) }) / mean(trials, func(t *trial) float64 { return float64(t.Marked) })
		return corpus.Percent(100*share) + "%"
	})
	column("Guesses", func(trials []*trial) string {
		return fmt.Sprintf("%.0f%%", 100*mean(trials, func(t *trial) float64 { return float64(t.Guesses) / float64(max(t.Tried, 1)) }))
	})
	column("Rule lines", func(trials []*trial) string {
		return fmt.Sprintf("%.0f", mean(trials, func(t *trial) float64 { return float64(ruleLines(t.Source)) }))
	})
	column("Longest file", func(trials []*trial) string {
		return fmt.Sprint(most(trials, func(t *trial) float64 { return float64(strings.Count(t.Source, "\n")) }))
	})
	column("Slowest", func(trials []*trial) string {
		return fmt.Sprintf("%.1f s", most(trials, func(t *trial) float64 { return t.took.Seconds() }))
	})
	return markdown(columns)
}

func mean(trials []*trial, of func(*trial) float64) (sum float64) {
	for _, t := range trials {
		sum += of(t)
	}
	return sum / float64(len(trials))
}

func most(trials []*trial, of func(*trial) float64) (top float64) {
	for _, t := range trials {
		top = max(top, of(t))
	}
	return top
}
