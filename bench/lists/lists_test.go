// Package lists measures how the size of an uploaded list bears on loading it and on parsing a row.
package lists

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core"
)

const grammar = "@mode search\n@annotator Person list people\n[Credit] = by [Person] => Person\n"

// people serves a list of invented names of two words.
type people []byte

func (p people) Resolve(context.Context, core.Reference) (core.Resource, error) {
	return core.Resource{Name: "people", Read: func() ([]byte, error) { return p, nil }}, nil
}

func word(random *rand.Rand) string {
	var w []byte
	for range 3 + random.IntN(2) {
		w = append(w, "bdfghklmnprstvz"[random.IntN(15)], "aeiou"[random.IntN(5)])
	}
	return string(w)
}

func newPeople(n int) people {
	random := rand.New(rand.NewPCG(1, 1))
	var list bytes.Buffer
	for range n {
		fmt.Fprintln(&list, word(random), word(random))
	}
	return list.Bytes()
}

// rows returns texts that each credit one name, from anywhere in the list, among words that are seldom repeated.
func (p people) rows() []string {
	random, names := rand.New(rand.NewPCG(2, 2)), strings.Split(strings.TrimSpace(string(p)), "\n")
	rows := make([]string, 50_000)
	for i := range rows {
		rows[i] = fmt.Sprintf("The %s of %s is a %d film by %s, set in %s.",
			word(random), word(random), 1900+random.IntN(120), names[random.IntN(len(names))], word(random))
	}
	return rows
}

func (p people) compile(b *testing.B) *core.Grammar {
	g, err := core.Compile(b.Context(), core.Text("credits.esp", grammar), core.Options{Resolver: p})
	if err != nil {
		b.Fatal(err)
	}
	return g
}

func BenchmarkLoadMillionNames(b *testing.B) {
	list := newPeople(1_000_000)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for b.Loop() {
		list.compile(b)
	}
	runtime.ReadMemStats(&after)
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N)/1e6, "MB-allocated/op")
}

// BenchmarkRowByListSize takes turns with 100 and 1,000,000 names, and reports the ratio of their median times.
func BenchmarkRowByListSize(b *testing.B) {
	const batch = 50
	type side struct {
		grammar *core.Grammar
		rows    []string
		times   []time.Duration // of a batch each
	}
	var sides []*side
	for _, n := range []int{100, 1_000_000} {
		list := newPeople(n)
		sides = append(sides, &side{grammar: list.compile(b), rows: list.rows()})
	}
	for b.Loop() {
		for _, s := range sides {
			for rows := range slices.Chunk(s.rows, batch) {
				start := time.Now()
				for _, row := range rows {
					if result := s.grammar.Parse(b.Context(), row, core.ParseOptions{}); len(result.Matches) != 1 {
						b.Fatalf("%q: %+v", row, result)
					}
				}
				s.times = append(s.times, time.Since(start))
			}
		}
	}
	small, large := median(sides[0].times), median(sides[1].times)
	b.ReportMetric(small/batch, "ns/row-small")
	b.ReportMetric(large/small, "large/small")
}

func median(times []time.Duration) float64 {
	slices.Sort(times)
	return float64(times[len(times)/2])
}
