// Command accuracy scores the standard grammars, Recognizers-Text and chrono on
// labelled data, all in the same way, and prints Markdown tables. Counting from 0,
// the even rows of each set are for developing the grammars, and the odd rows are held out.
// With -learn it scores learned grammars and a CRF instead, from the same marked rows.
//
//	go run ./bench/accuracy [-data folder] [-misses name]
//	go run ./bench/accuracy -learn [-rows 10,20,50] [-samples n] [-tasks names] [-python path] [-keep folder]
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/corpus"
)

func main() {
	log.SetFlags(0)
	data := flag.String("data", filepath.Join("..", "shared", "data"), "the `folder` of labelled data")
	misses := flag.String("misses", "", "list on standard error the development rows that the extractor of this `name` gets wrong")
	learning := flag.Bool("learn", false, "measure learning, and not the standard grammars")
	flags := learningFlags{sizes: []int{10, 20, 50}}
	flag.Func("rows", "with -learn, the `numbers` of marked rows, each at most 50 (default 10,20,50)", func(list string) error {
		err := json.Unmarshal([]byte("["+list+"]"), &flags.sizes)
		if err == nil && (len(flags.sizes) == 0 || slices.Min(flags.sizes) < 1 || slices.Max(flags.sizes) > sampleEvery) {
			err = errors.New("each must be from 1 to 50")
		}
		return err
	})
	flag.Func("tasks", "with -learn, the `names` of the only tasks to run", func(list string) error {
		flags.tasks = strings.Split(list, ",")
		return nil
	})
	flag.IntVar(&flags.samples, "samples", 1, "with -learn, how many sets of marked rows to try, from 1 to 4")
	flag.StringVar(&flags.python, "python", "python3", "with -learn, a `Python` that has python-crfsuite")
	flag.StringVar(&flags.keep, "keep", "", "with -learn, a `folder` to write the grammars to")
	flag.Parse()
	var err error
	if flags.samples = min(max(flags.samples, 1), testFrom/sampleEvery); *learning {
		err = reportLearning(context.Background(), *data, flags)
	} else {
		err = report(context.Background(), *data, *misses)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func report(ctx context.Context, folder, misses string) error {
	if _, err := os.Stat(folder); err != nil {
		return fmt.Errorf("no labelled data: name its folder with -data; docs/accuracy.md describes the files: %w", err)
	}
	extractors := []extractor{{"Espalier", espalier}}
	if err := buildPeers(ctx); err != nil {
		log.Printf("The peers are left out (%v). To get them, install Node.js and run: npm ci --prefix %s\n\n", err, peersDir)
	} else {
		extractors = append(extractors, peers...)
	}
	extractors = append(extractors, extractor{"One regular expression", oneLine})

	s := scorer{folder: folder, misses: misses, judged: map[[2]string][]*corpus.Judgement{}}
	for _, t := range tables {
		columns, err := s.columns(ctx, t, extractors)
		if err != nil {
			return err
		}
		fmt.Printf("## %s\n\n%s\n", t.title, markdown(columns))
	}
	return nil
}

// scorer runs each extractor once on each set.
type scorer struct {
	folder, misses string
	judged         map[[2]string][]*corpus.Judgement // by extractor and file; one for each row
}

// absent fills the cell of an extractor that lacks a task or a language.
const absent = "–"

// columns returns those of a table, each under its heading. The first extractor is
// also scored on the development rows, and one that can do none of the lines gets no column.
func (s scorer) columns(ctx context.Context, t table, extractors []extractor) ([][]string, error) {
	about, values, development := []string{"Set"}, []string{"Values"}, []string{"Espalier on the development rows"}
	var scores [][]string
	for i, e := range extractors {
		column := []string{e.name}
		for _, l := range t.lines {
			even, odd, err := s.score(ctx, e, l.sets)
			if errors.Is(err, errors.ErrUnsupported) {
				column = append(column, absent)
				continue
			} else if err != nil {
				return nil, err
			}
			column = append(column, figures(odd.Tally))
			if i == 0 {
				about, values = append(about, l.about), append(values, fmt.Sprint(odd.Expected))
				development = append(development, corpus.Percent(even.F1()))
			}
		}
		if slices.ContainsFunc(column[1:], func(cell string) bool { return cell != absent }) {
			scores = append(scores, column)
		}
	}
	return slices.Concat([][]string{about, values}, scores, [][]string{development}), nil
}

func markdown(columns [][]string) string {
	var out strings.Builder
	for i := range columns[0] {
		for _, column := range columns {
			fmt.Fprintf(&out, "| %s ", column[i])
		}
		out.WriteString("|\n")
		if i == 0 {
			out.WriteString("| --- |" + strings.Repeat(" ---: |", len(columns)-1) + "\n")
		}
	}
	return out.String()
}

func (s scorer) score(ctx context.Context, e extractor, sets []set) (even, odd corpus.Score, err error) {
	for _, set := range sets {
		key := [2]string{e.name, set.file}
		if s.judged[key] == nil {
			if s.judged[key], err = s.judge(ctx, e, set); err != nil {
				return even, odd, fmt.Errorf("%s on %s: %w", e.name, set.file, err)
			}
		}
		for i, judgement := range s.judged[key] {
			[]*corpus.Score{&even, &odd}[i%2].Add(judgement)
		}
	}
	return even, odd, nil
}

func (s scorer) judge(ctx context.Context, e extractor, set set) ([]*corpus.Judgement, error) {
	rows, err := readRows(filepath.Join(s.folder, set.file+".jsonl"))
	if err != nil {
		return nil, err
	}
	matches, err := e.extract(ctx, set, rows)
	if err != nil {
		return nil, err
	}
	if len(matches) != len(rows) {
		return nil, fmt.Errorf("%d results for %d rows", len(matches), len(rows))
	}
	judgements := make([]*corpus.Judgement, len(rows))
	for i, r := range rows {
		wanted, found := set.judge(r, matches[i])
		judgements[i] = compare(wanted, found)
		if judgements[i].Verdict == corpus.Wrong && i%2 == 0 && strings.EqualFold(s.misses, e.name) {
			log.Printf("%s: %q: want %v, got %v", set.file, r.Text, wanted, found)
		}
	}
	return judgements, nil
}

func readRows(path string) ([]row, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var rows []row
	for decoder := json.NewDecoder(bytes.NewReader(data)); ; {
		var r row
		if err := decoder.Decode(&r); errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: row %d: %w", path, len(rows)+1, err)
		}
		rows = append(rows, r)
	}
}
