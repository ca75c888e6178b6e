// Package texts gives the rows that the benchmarks share. The parameter data is the
// folder of public data sets, and a set that cannot be read ends the program.
package texts

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"log"
	"os"
	"path/filepath"
	"strings"
)

// JSONL calls visit with the text of each row of a JSONL data set, on one line.
func JSONL(data, name string, visit func(text string)) {
	f, err := os.Open(filepath.Join(data, name))
	for decoder := json.NewDecoder(f); err == nil && decoder.More(); {
		var record struct{ Text string }
		if err = decoder.Decode(&record); strings.TrimSpace(record.Text) != "" {
			visit(strings.Join(strings.Fields(record.Text), " "))
		}
	}
	if err = errors.Join(err, f.Close()); err != nil {
		log.Fatal(err)
	}
}

// Products calls visit with the name and the weight of each shop listing, on one line.
func Products(data string, visit func(text string)) {
	f, err := os.Open(filepath.Join(data, "products_eg_item.csv"))
	if err != nil {
		log.Fatal(err)
	}
	defer f.Close()
	const item, weight = 1, 2
	for r, first := csv.NewReader(f), true; ; first = false {
		switch record, err := r.Read(); {
		case errors.Is(err, io.EOF):
			return
		case err != nil:
			log.Fatal(err)
		case !first:
			visit(strings.Join(strings.Fields(record[item]+" "+record[weight]), " "))
		}
	}
}

// Abstracts calls visit with each film's abstract, on one line.
func Abstracts(data string, visit func(text string)) { JSONL(data, "abstracts.jsonl", visit) }
