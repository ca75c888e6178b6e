// Command accuracy scores the standard grammars, Recognizers-Text and chrono on
// labelled data, all in the same way, and prints a Markdown table.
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
)

// set is a file of labelled rows.
type set struct {
	file, about string
	task        string // the standard grammar's name
	judge       judge
}

var sets = []set{
	{"weights", "Recipes, one weight", "weight", judgeWeights},
	{"weights_dual", "Recipes, metric and imperial", "weight", judgeWeights},
	{"wikiwars", "WikiWars", "date", judgeWrittenDates},
	{"dates", "Recognizers-Text's dates", "date", judgeDays},
	{"numbers", "Recognizers-Text's numbers", "number", judgeAmounts},
	{"currency", "Recognizers-Text's currencies", "money", judgeAmounts},
	{"dimensions", "Recognizers-Text's dimensions", "measure", judgeAmounts},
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
		cells := []string{s.about, "`std/" + s.task + "`", ""}
		for _, e := range extractors {
			t, err := s.score(ctx, e, rows, strings.EqualFold(misses, e.name))
			if errors.Is(err, errors.ErrUnsupported) {
				cells = append(cells, "–")
				continue
			} else if err != nil {
				return fmt.Errorf("%s on %s: %w", e.name, s.file, err)
			}
			cells[2] = fmt.Sprint(t.wanted)
			cells = append(cells, t.String())
		}
		printRow(cells)
	}
	return nil
}

func printRow(cells []string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

func (s set) score(ctx context.Context, e extractor, rows []row, listMisses bool) (tally, error) {
	texts := make([]string, len(rows))
	for i, r := range rows {
		texts[i] = r.Text
	}
	matches, err := e.extract(ctx, s.task, texts)
	if err != nil {
		return tally{}, err
	}
	if len(matches) != len(rows) {
		return tally{}, fmt.Errorf("%d results for %d rows", len(matches), len(rows))
	}
	var t tally
	for i, r := range rows {
		wanted, found := s.judge(r, matches[i])
		if !t.add(wanted, found) && listMisses {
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
