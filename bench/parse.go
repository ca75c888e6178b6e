//go:build unix

package main

import (
	"fmt"
	"slices"
)

type workload struct{ name, grammar, rows string }

func (b *bench) parse() error {
	var workloads []workload
	if b.hasData("CommandTalk") {
		grammar, rows := b.commandTalk()
		workloads = append(workloads, workload{"CommandTalk, its test sentences", grammar, rows})
	}
	treebank, sentences := b.treebank(5000, 20)
	workloads = append(workloads,
		workload{"expression, 100,000 tokens", b.text("arithmetic.cfg", arithmetic), b.file("arithmetic.txt", expression(100_000))},
		workload{"right recursion, 100,000 tokens", b.text("right.cfg", rightward), b.repeated("right.txt", "a", 100_000)},
		workload{"`S → S S \\| a`, 200 tokens", b.text("ambiguous.cfg", ambiguous), b.repeated("ambiguous.txt", "a", 200)},
		workload{"treebank-like, 5,000 rules, 20 sentences", treebank, sentences},
	)
	peers := b.available(marpa, nearley, lark, nltk)
	header(slices.Concat([]string{"Workload"}, b.ourColumns(), names(peers))...)
	var overMarpa, generalOverMarpa []float64
	for _, w := range workloads {
		ours, general, ourCells, err := b.oursCompared(w.grammar, w.rows)
		if err != nil {
			return err
		}
		cells := append([]string{w.name}, ourCells...)
		for _, p := range peers {
			theirs, cell := b.theirs(p, w.grammar, w.rows)
			if cell == "" {
				if theirs.Sentences != ours.Rows || theirs.Accepted != ours.Matched {
					return fmt.Errorf("%s: %s accepts %d of %d sentences, Espalier %d of %d", w.name, p.name, theirs.Accepted, theirs.Sentences, ours.Matched, ours.Rows)
				}
				cell = theirs.beside(ours)
				if p.name == marpa.name {
					overMarpa, generalOverMarpa = append(overMarpa, theirs.Parse/ours.Parse), append(generalOverMarpa, theirs.Parse/general.Parse)
				}
			}
			cells = append(cells, cell)
		}
		row(cells...)
	}
	if len(overMarpa) > 0 {
		fmt.Printf("\nSpeed as a multiple of libmarpa's: %s. On the general engine: %s.\n", spread(overMarpa), spread(generalOverMarpa))
	}
	return nil
}
