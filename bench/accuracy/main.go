// Command accuracy scores the standard grammars, Recognizers-Text and chrono on
// labelled data, all in the same way, and prints Markdown tables: one for the
// sets that the grammars were developed on, and one for held-out sets.
//
//	go run ./bench/accuracy [-data folder] [-misses name]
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

// set is a file of labelled rows.
type set struct {
	file, about string
	task        string // see grammarFor
	judge       judge
}

// development has the sets that the standard grammars were developed on.
var development = []set{
	{"weights", "Recipes, one weight", "weight", judgeWeights},
	{"weights_dual", "Recipes, metric and imperial", "weight", judgeWeights},
	{"wikiwars", "WikiWars", "date", judgeWrittenDates},
	{"dates", "Recognizers-Text's dates", "date", judgeDays},
	{"numbers", "Recognizers-Text's numbers", "number", judgeAmounts},
	{"currency", "Recognizers-Text's currencies", "money", judgeAmounts},
	{"dimensions", "Recognizers-Text's dimensions", "measure", judgeAmounts},
}

// heldOut has sets that played no part in that. One that is used to improve a grammar must move to development.
var heldOut = []set{
	{"languages/duckling_numbers_en", "Duckling's numbers", "number", judgeAmounts},
	{"languages/duckling_currency_en", "Duckling's amounts of money", "money", judgeAmounts},
	{"languages/duckling_dimensions_en", "Duckling's quantities", "measure", judgeAmounts},
	{"languages/duckling_times_en", "Duckling's dates", anyDate, judgeCalendarDates},
	{"languages/duckling_times_en", "…only those with a written year", anyDate, judgeDatesWithYear},
}

func main() {
	log.SetFlags(0)
	data := flag.String("data", filepath.Join("..", "shared", "data"), "the `folder` of labelled data")
	misses := flag.String("misses", "", "list on standard error the rows that the extractor of this `name` gets wrong")
	flag.Parse()
	if err := report(context.Background(), *data, *misses); err != nil {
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

	seen := map[string]bool{}
	fmt.Print("## Development sets\n\n")
	err := printTable(ctx, folder, development, extractors, misses, func(r row) bool {
		seen[r.Text] = true
		return false
	})
	if err != nil {
		return err
	}
	fmt.Print("\n## Held-out sets\n\n")
	return printTable(ctx, folder, heldOut, extractors, misses, func(r row) bool { return seen[r.Text] })
}

// printTable scores each extractor on each set, without the rows that skip names.
func printTable(ctx context.Context, folder string, sets []set, extractors []extractor, misses string, skip func(row) bool) error {
	head := []string{"Set", "Grammar", "Values"}
	for _, e := range extractors {
		head = append(head, e.name)
	}
	printRow(head)
	printRow(append([]string{"---", "---"}, slices.Repeat([]string{"---:"}, len(head)-2)...))
	for _, s := range sets {
		rows, err := readRows(filepath.Join(folder, s.file+".jsonl"))
		if err != nil {
			return err
		}
		rows = slices.DeleteFunc(rows, skip)
		cells := []string{s.about, "`" + grammarFor(s.task) + "`", ""}
		for _, e := range extractors {
			t, err := s.score(ctx, e, rows, strings.EqualFold(misses, e.name))
			if errors.Is(err, errors.ErrUnsupported) {
				cells = append(cells, "–")
				continue
			} else if err != nil {
				return fmt.Errorf("%s on %s: %w", e.name, s.file, err)
			}
			cells[2] = fmt.Sprint(t.Expected)
			cells = append(cells, figures(t.Tally))
		}
		printRow(cells)
	}
	return nil
}

func printRow(cells []string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

func (s set) score(ctx context.Context, e extractor, rows []row, listMisses bool) (t corpus.Score, err error) {
	matches, err := e.extract(ctx, s.task, rows)
	if err != nil {
		return t, err
	}
	if len(matches) != len(rows) {
		return t, fmt.Errorf("%d results for %d rows", len(matches), len(rows))
	}
	for i, r := range rows {
		wanted, found := s.judge(r, matches[i])
		judgement := compare(wanted, found)
		t.Add(judgement)
		if judgement.Verdict == corpus.Wrong && listMisses {
			log.Printf("%s: %q: want %v, got %v", s.file, r.Text, wanted, found)
		}
	}
	return t, nil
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
