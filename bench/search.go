//go:build unix

package main

import (
	"fmt"
	"io"
	"strings"
)

func (b *bench) search() error {
	if !b.hasData("search") {
		return nil
	}
	driver, err := b.build("./"+peersDir+"/regexp", "regexp")
	if err != nil {
		return err
	}
	peers := b.available(peer{name: "regexp", command: []string{driver}}, recognizers, chrono)
	header("Workload", "Peer", "Rows", "Espalier", "The peer", "Ratio")
	for _, w := range []struct {
		name, task string
		source     func(func(string))
		sample     int // Recognizers-Text needs minutes for all rows, so both sides get one in this many
	}{
		{"`std/date`, film abstracts", "date", b.abstracts, 10},
		{"`std/weight`, shop listings", "weight", b.products, 1},
	} {
		for _, p := range peers {
			sample := 1
			if p.name == recognizers.name {
				sample = w.sample
			} else if p.name == chrono.name && w.task != "date" {
				continue
			}
			rows := b.rows(w.task+".txt", w.source, sample)
			ours, err := b.ours("std/"+w.task, rows)
			if err != nil {
				return err
			}
			theirs, failure := b.theirs(p, w.task, rows)
			switch {
			case failure != "":
				row(w.name, p.name, fmt.Sprint(ours.Rows), ours.String(), failure, "")
			case theirs.Rows != ours.Rows:
				return fmt.Errorf("%s read %d rows, Espalier %d", p.name, theirs.Rows, ours.Rows)
			default:
				row(w.name, p.name, fmt.Sprint(ours.Rows), ours.String(), theirs.String(), "**"+times(theirs.Parse/ours.Parse)+"**")
			}
		}
	}
	return nil
}

const (
	dates = `
[DateTime] = [Year] | [Month] [Day] , [Year]
[Year] = [Integer] @if(Integer >= 1000 && Integer <= 2100)
[Day] = [Integer] @if(Integer >= 1 && Integer <= 31)
[Month] = January | February | March | April | May | June | July | August | September | October | November | December
`
	noiseRules = `
[Root] = [Noise] [DateTime] | [DateTime] [Noise] | [Noise] [DateTime] [Noise]
[Noise] = [*] | [Noise] [*]
`
	// Both find the capitalized words after "by". The first stops at the first
	// other word; the second reads on, and is judged when it is done.
	earlyValidator = "@mode search\n[Credit] = by [Name]\n[Name] = [Name]? `\\pL+` @if(text matches `^(\\p{Lu}\\pL* ?)+$`)\n"
	lateValidator  = "@mode search\n[Credit] = by [Name] @if(Name matches `^(\\p{Lu}\\pL* ?)+$`)\n[Name] = [Name]? `\\pL+`\n"
)

// longRows cuts the first 200,000 words of the abstracts into rows of n words.
func (b *bench) longRows(n int) string {
	return b.file("long.txt", func(w io.Writer) {
		words := 0
		b.abstracts(func(text string) {
			for word := range strings.FieldsSeq(text) {
				if words++; words > 200_000 {
					return
				}
				if fmt.Fprint(w, word, " "); words%n == 0 {
					fmt.Fprintln(w)
				}
			}
		})
	})
}

func (b *bench) noise() error {
	if !b.hasData("noise") {
		return nil
	}
	header("Words in a row", "Search", "Noise rules", "Ratio")
	for _, n := range []int{20, 80, 500, 2000} {
		if err := b.compare(fmt.Sprint(n), b.longRows(n), "@mode search"+dates, noiseRules+dates); err != nil {
			return err
		}
	}
	fmt.Println()
	header("Words in a row", "A validator that stops early", "The same test at the end", "Ratio")
	return b.compare("80", b.longRows(80), earlyValidator, lateValidator)
}

// compare prints a table's row for two grammars that match the same rows.
func (b *bench) compare(name, rows, fast, slow string) error {
	first, err := b.ours(b.text("fast.esp", fast), rows)
	if err != nil {
		return err
	}
	second, err := b.ours(b.text("slow.esp", slow), rows)
	if err != nil {
		return err
	}
	if first.Matched != second.Matched {
		return fmt.Errorf("one grammar matches %d rows, the other %d", first.Matched, second.Matched)
	}
	work := func(m measurement) string {
		return fmt.Sprintf("%s, %s M steps", seconds(m.Parse), round(float64(m.Steps)/1e6))
	}
	row(name, work(first), work(second), "**"+times(second.Parse/first.Parse)+"**")
	return nil
}
