package words

import (
	"math"
	"strings"
	"sync"

	"github.com/trustelem/zxcvbn/frequency"
)

// A cost is minus the natural logarithm of a probability.
const (
	unknownCost  = 6   // of a word that no list has, besides its spelling
	initialsCost = 9   // of starting a row of single letters
	initialCost  = 3.3 // of each of them: one letter in 26
	vowelCost    = 1   // more, since letters with vowels are rather read as a word
	pluralCost   = 3   // of an s on a known word
	endingCost   = 5   // of another ending
	compoundCost = 4   // more for a password such as "helpme", which is rather two words
)

// lists are the ranked word lists. By Zipf's law a word costs base + log(rank + 100).
var lists = []struct {
	name string
	base float64
}{
	{"english_wikipedia", 2.5},
	{"us_tv_and_film", 3},
	{"surnames", 4},
	{"female_names", 4},
	{"male_names", 4},
	{"passwords", 5}, // each word is in one list only, and this one took some plain ones
}

// model prices English words.
type model struct {
	known    trie
	spelling trigrams // the cost of a letter of an unknown word, after two others
}

type trigrams [symbols][symbols][symbols]float32

// The symbols of the spelling model are a word's edge, a to z, and any other letter.
const (
	edge    = 0
	foreign = 27
	symbols = 28
)

func symbol(r rune) int {
	if 'a' <= r && r <= 'z' {
		return int(r-'a') + 1
	}
	return foreign
}

var english = sync.OnceValue(func() *model {
	prefixes := 0
	for _, list := range lists {
		prefixes += 5 * len(frequency.FrequencyLists[list.name]) / 2 // a word adds two or three, and the trie has room to spare
	}
	m := &model{known: newTrie(prefixes)}
	var letters []rune
	for _, list := range lists {
		for rank, word := range frequency.FrequencyLists[list.name] {
			if len(word) < 2 || strings.ContainsFunc(word, func(r rune) bool { return symbol(r) == foreign }) {
				continue
			}
			letters = letters[:0]
			for _, r := range word {
				letters = append(letters, r)
			}
			cost := float32(list.base+math.Log(float64(rank+100))) + shapeCost(word, rank)
			if list.name != "passwords" {
				m.spelling.count(letters)
			} else if m.isCompound(letters) {
				cost += compoundCost
			}
			m.known.add(letters, cost)
		}
	}
	m.known.add([]rune("a"), 6)
	m.known.add([]rune("i"), 7)
	m.spelling.countsToCosts()
	return m
})

// shapeCost holds back the short and vowelless entries, which would turn up in any string of letters.
func shapeCost(word string, rank int) float32 {
	switch {
	case !strings.ContainsAny(word, "aeiouy"):
		return 4
	case rank < 100:
		return 0
	case len(word) == 2:
		return 1.5
	case len(word) == 3:
		return 0.5
	}
	return 0
}

func (m *model) isCompound(word []rune) bool {
	for n := range m.known.prefixes(word) {
		for rest := range m.known.prefixes(word[n:]) {
			if len(word) > 5 && n+rest == len(word) {
				return true
			}
		}
	}
	return false
}

func (t *trigrams) count(word []rune) {
	a, b := edge, edge
	for _, r := range word {
		t[a][b][symbol(r)]++
		a, b = b, symbol(r)
	}
	t[a][b][edge]++
}

func (t *trigrams) countsToCosts() {
	const unseen = 0.2 // added to every count
	for a := range t {
		for b := range t[a] {
			row, total := &t[a][b], float32(0)
			for _, n := range row {
				total += n + unseen
			}
			for c, n := range row {
				row[c] = float32(math.Log(float64(total / (n + unseen))))
			}
		}
	}
}
