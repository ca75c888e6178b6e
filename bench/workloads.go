//go:build unix

package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/espalier-ide/espalier/bench/internal/texts"
)

const (
	arithmetic = "E -> E '+' T | E '-' T | T\nT -> T '*' F | T '/' F | F\nF -> '(' E ')' | 'n'\n"
	leftward   = "S -> S 'a' | 'a'\n"
	rightward  = "S -> 'a' S | 'a'\n"
	ambiguous  = "S -> S S | 'a'\n"

	// fields is shaped like a learned grammar: any word can begin, continue or end a field.
	fields = `[Record] = [Part]+
[Part] = [Name] | [Name] , [Note] | [*] @confidence(0.01)
[Name] = [Word]+ @confidence(0.3)
[Note] = ([Word] | [Integer])+ @confidence(0.1)
`
)

// file writes a workload's file, and returns its path.
func (b *bench) file(name string, write func(w io.Writer)) string {
	path := filepath.Join(b.dir, name)
	f, err := os.Create(path)
	if err == nil {
		w := bufio.NewWriter(f)
		write(w)
		err = errors.Join(w.Flush(), f.Close())
	}
	if err != nil {
		log.Fatal(err)
	}
	return path
}

func (b *bench) text(name, content string) string {
	return b.file(name, func(w io.Writer) { fmt.Fprint(w, content) })
}

// hasData reports whether the public data is there, and says so if not.
func (b *bench) hasData(what string) bool {
	_, err := os.Stat(b.data)
	if err != nil {
		fmt.Printf("Skipped %s: there is no %s (see -data).\n\n", what, b.data)
	}
	return err == nil
}

func (b *bench) products(visit func(text string))  { texts.Products(b.data, visit) }
func (b *bench) abstracts(visit func(text string)) { texts.Abstracts(b.data, visit) }

// rows writes every nth text of a source, one a line.
func (b *bench) rows(name string, source func(visit func(string)), n int) string {
	return b.file(name, func(w io.Writer) {
		i := 0
		source(func(text string) {
			if i++; i%n == 0 {
				fmt.Fprintln(w, text)
			}
		})
	})
}

func (b *bench) repeated(name, tokens string, n int) string {
	return b.file(name, func(w io.Writer) {
		for range n - 1 {
			fmt.Fprint(w, tokens, " ")
		}
		fmt.Fprintln(w, tokens)
	})
}

// expression writes a seeded arithmetic expression of just under size tokens, nested at most 8 deep.
func expression(size int) func(io.Writer) {
	return func(w io.Writer) {
		r := rand.New(rand.NewPCG(1, 0))
		written, depth := 0, 0
		put := func(token string, nesting int) {
			fmt.Fprint(w, token, " ")
			written, depth = written+1, depth+nesting
		}
		for {
			for depth < 8 && size-written-depth > 2 && r.Float64() < 0.15 {
				put("(", 1)
			}
			if size-written-depth <= 2 {
				fmt.Fprintln(w, "n"+strings.Repeat(" )", depth))
				return
			}
			for put("n", 0); depth > 0 && r.Float64() < 0.25; {
				put(")", -1)
			}
			put(string("+-*/"[r.IntN(4)]), 0)
		}
	}
}

// treebank writes a seeded stand-in for a grammar read off a treebank: distinct
// rules of 2 to 5 symbols, each by a coin toss one of 20 non-terminals or 40
// tags, Zipf-distributed; and sentences of 5 to 15 tags.
func (b *bench) treebank(rules, sentences int) (grammar, rows string) {
	r := rand.New(rand.NewPCG(1, 0))
	zipf := func(n int) int {
		for {
			if i := r.IntN(n); r.Float64() < 1/float64(i+1) {
				return i
			}
		}
	}
	grammar = b.file("treebank.cfg", func(w io.Writer) {
		fmt.Fprint(w, "%", "start N0\n")
		for seen := map[string]bool{}; len(seen) < rules; {
			rule := fmt.Sprintf("N%d ->", zipf(20))
			for range 2 + r.IntN(4) {
				if r.IntN(2) == 0 {
					rule += fmt.Sprintf(" N%d", zipf(20))
				} else {
					rule += fmt.Sprintf(" 't%d'", zipf(40))
				}
			}
			if !seen[rule] {
				seen[rule] = true
				fmt.Fprintln(w, rule)
			}
		}
	})
	return grammar, b.file("treebank.txt", func(w io.Writer) {
		for range sentences {
			for range 5 + r.IntN(11) {
				fmt.Fprintf(w, "t%d ", zipf(40))
			}
			fmt.Fprintln(w)
		}
	})
}

func (b *bench) commandTalk() (grammar, rows string) {
	sentences := func(visit func(string)) { texts.JSONL(b.data, "commandtalk.jsonl", visit) }
	return filepath.Join(b.data, "nltk", "commandtalk.cfg"), b.rows("commandtalk.txt", sentences, 1)
}
