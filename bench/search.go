//go:build unix

package main

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/bench/internal/texts"
)

// search times grammars beside regular expressions. A twin is a small grammar that
// finds the same things as its expression; a standard grammar finds many more forms.
func (b *bench) search() error {
	if !b.hasData("search") {
		return nil
	}
	driver, err := b.build("./"+peersDir+"/regexp", "regexp")
	if err != nil {
		return err
	}
	twins := filepath.Join(peersDir, "twins")
	peers := b.available(b.pcre2(), peer{name: "regexp", command: []string{driver}})
	header(slices.Concat([]string{"Workload", "Rows"}, b.ourColumns(), names(peers))...)
	twinRatios := map[string][]float64{}
	for _, w := range []struct {
		name, task string
		source     func(func(string))
		twin       bool
	}{
		{"weight twin, shop listings", "weight", b.products, true},
		{"date twin, film abstracts", "date", b.abstracts, true},
		{"syslog twin, generated lines", "syslog", texts.Syslog, true},
		{"`std/weight`, shop listings", "weight", b.products, false},
		{"`std/date`, film abstracts", "date", b.abstracts, false},
	} {
		grammar, rows := "std/"+w.task, b.rows(w.task+".txt", w.source, 1)
		if w.twin {
			grammar = filepath.Join(twins, w.task+".esp")
		}
		ours, _, ourCells, err := b.oursCompared(grammar, rows)
		if err != nil {
			return err
		}
		cells := append([]string{w.name, fmt.Sprint(ours.Rows)}, ourCells...)
		for _, p := range peers {
			theirs, failure := b.theirs(p, filepath.Join(twins, w.task+".regex"), rows)
			if failure != "" {
				cells = append(cells, failure)
				continue
			}
			if theirs.Rows != ours.Rows || w.twin && math.Abs(float64(theirs.Matched-ours.Matched)) > twinTolerance*float64(ours.Rows) {
				return fmt.Errorf("%s: %s matches %d of %d rows, Espalier %d of %d", w.name, p.name, theirs.Matched, theirs.Rows, ours.Matched, ours.Rows)
			}
			if w.twin {
				twinRatios[p.name] = append(twinRatios[p.name], theirs.Parse/ours.Parse)
			}
			cells = append(cells, theirs.beside(ours))
		}
		row(cells...)
	}
	for _, p := range peers {
		if ratios := twinRatios[p.name]; len(ratios) > 0 {
			fmt.Printf("\nThe twins' speed as a multiple of %s's: geometric mean %s, least %s.\n", p.name, times(geometricMean(ratios)), times(slices.Min(ratios)))
		}
	}
	return nil
}

// twinTolerance is the share of the rows by which a twin's count of matching rows may differ from its expression's.
const twinTolerance = 0.01

// extract times the standard grammars beside libraries that also compute values.
func (b *bench) extract() error {
	if !b.hasData("extract") {
		return nil
	}
	peers := b.available(recognizers, chrono)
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
