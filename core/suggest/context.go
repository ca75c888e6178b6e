package suggest

// In a search, any word after a number could be a unit. The rest of its rows helps to tell:
// those with "2 TB" share words with those that match "64 GB", and those with "LaserJet 1300n" do not.

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const (
	minContextRows = 20   // that must match, for their words to mean anything
	maxContextRows = 5000 // that are read
	priorRows      = 3    // average ones that each fault is credited with, so that a few rows decide little
)

// contextWords returns the distinct words of a text, folded.
func contextWords(text string) []string {
	words := strings.FieldsFunc(lattice.Fold(text, false), func(r rune) bool { return !unicode.IsLetter(r) })
	slices.Sort(words)
	return slices.Compact(words)
}

// matchedWords returns, for each word, the share of a search's matching rows that have it; and how many of them it has read.
func (x *search) matchedWords() (shares map[string]float64, rows int) {
	if !x.g.Settings.Search || x.g.Settings.HTML {
		return nil, 0
	}
	matched := spread(slices.DeleteFunc(slices.Clone(x.all), func(r *row) bool { return !r.digest.Matched() }), maxContextRows)
	shares = map[string]float64{}
	for _, r := range matched {
		for _, word := range contextWords(r.text) {
			shares[word] += 1 / float64(len(matched))
		}
	}
	return shares, len(matched)
}

// compareContexts tells each fault how its word and its rows relate to the rows that match. faults has those of each row.
func (x *search) compareContexts(c *census, faults [][]*tally) {
	shares, rows := x.matchedWords()
	for _, t := range c.faults {
		t.harmless = shares[t.word] * float64(rows) / float64(rows+priorRows)
	}
	if rows < minContextRows {
		return
	}
	typical := make(map[string]float64, len(shares)) // 0 for a word that no matching row has, and 1 if no other row has it
	for word, share := range shares {
		others := cmp.Or(c.words[word], &wordCount{})
		typical[word] = share / (share + float64(others.rows)/float64(max(c.rows, 1)))
	}
	type mean struct{ sum, rows float64 }
	var all mean
	means := map[*tally]mean{}
	for i := range faults {
		if faults[i] == nil {
			continue
		}
		words, sum := contextWords(x.rows[i].text), 0.0
		for _, word := range words {
			sum += typical[word]
		}
		for _, t := range faults[i] {
			if t.word != "" && len(words) > 1 {
				others := max(sum-typical[t.word], 0) / float64(len(words)-1)
				means[t], all = mean{means[t].sum + others, means[t].rows + 1}, mean{all.sum + others, all.rows + 1}
			}
		}
	}
	for t, m := range means {
		if all.sum > 0 {
			plain := float64(t.distinct) - m.rows + priorRows // Rows without other words count as average.
			t.likeness = (m.sum*all.rows/all.sum + plain) / (m.rows + plain)
		}
	}
}
