//go:build unix

package main

import (
	"fmt"
	"io"
)

// repetition is a grammar, and a text that it matches however often that is repeated.
type repetition struct {
	name, grammar, unit string
	tokens              int // in the unit
}

func (b *bench) scale() error {
	header("Workload", "10,000 tokens", "100,000", "1,000,000", "Time for the last tenfold step")
	for _, w := range []repetition{
		{"search, `std/weight`", "std/weight", "a bag of rice , net 2 kg or so", 10},
		{"left recursion", b.text("left.cfg", leftward), "a", 1},
		{"right recursion", b.text("right.cfg", rightward), "a", 1},
	} {
		if err := b.grow(w, 10_000); err != nil {
			return err
		}
	}
	fmt.Println()
	header("Workload", "800 tokens", "8,000", "80,000", "Time for the last tenfold step")
	return b.grow(repetition{"fields of any length", b.text("fields.esp", fields), "boiled long grain rice", 4}, 800)
}

// grow prints a table's row for a text of so many tokens, and for ten and a hundred times as many.
func (b *bench) grow(w repetition, tokens int) error {
	cells := []string{w.name}
	var previous, m measurement
	for n := tokens; n <= 100*tokens; n *= 10 {
		next, err := b.ours(w.grammar, b.repeated("scale.txt", w.unit, n/w.tokens))
		if err != nil {
			return err
		}
		if previous, m = m, next; m.Matched != 1 {
			return fmt.Errorf("%s does not match at %d tokens", w.name, n)
		}
		cells = append(cells, m.String())
	}
	row(append(cells, times(m.Parse/previous.Parse))...)
	return nil
}

func (b *bench) compile() error {
	if b.hasData("CommandTalk") {
		grammar, rows := b.commandTalk()
		ours, err := b.ours(grammar, rows)
		if err != nil {
			return err
		}
		fmt.Printf("CommandTalk is read and compiled in %s.", seconds(ours.Compile))
		for _, p := range b.available(marpa) {
			if theirs, failure := b.theirs(p, grammar, rows); failure == "" {
				fmt.Printf(" %s takes %s from rules in memory: %s.", p.name, seconds(theirs.Compile), times(theirs.Compile/ours.Compile))
			}
		}
		fmt.Print("\n\n")
	}
	return goBenchmarks(".", "./bench/compile")
}

func (b *bench) workers() error {
	if !b.hasData("workers") {
		return nil
	}
	header("Workload", "Rows", "One worker, one core", "Two workers, two cores", "Ratio")
	for _, w := range []struct {
		name, grammar string
		source        func(func(string))
		copies        int
	}{
		{"`std/date`, film abstracts", "std/date", b.abstracts, 5},
		{"`std/weight`, shop listings", "std/weight", b.products, 50},
	} {
		rows := b.file("workers.txt", func(out io.Writer) {
			for range w.copies {
				w.source(func(text string) { fmt.Fprintln(out, text) })
			}
		})
		var runs [2]measurement
		for i := range runs {
			n := fmt.Sprint(i + 1)
			var err error
			if runs[i], err = b.oursWith([]string{"GOMAXPROCS=" + n}, w.grammar, rows, "--workers", n); err != nil {
				return err
			}
		}
		if runs[0].Matched != runs[1].Matched {
			return fmt.Errorf("one worker matches %d rows, two %d", runs[0].Matched, runs[1].Matched)
		}
		row(w.name, fmt.Sprint(runs[0].Rows), seconds(runs[0].Total), seconds(runs[1].Total), "**"+times(runs[0].Total/runs[1].Total)+"**")
	}
	return nil
}
