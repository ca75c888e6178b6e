// Package words splits letters that were run together into English words, by
// Viterbi's algorithm over ranked word lists. It loads them on first use.
package words

import (
	"math"
	"slices"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

const (
	// ownWordCost makes a word of the grammar as likely as a common English one.
	ownWordCost = 7.5
	// capitalBonus favours a split before the W of netWeight.
	capitalBonus = 6
	// longestAbbreviation is the most letters of a run that stays whole rather than become initials.
	longestAbbreviation = 4
	// window is the most letters that are decoded at once.
	window = 1024
)

// Vocabulary is the words of a grammar. It is safe for concurrent use.
type Vocabulary struct{ own trie }

// NewVocabulary gathers the runs of letters in some texts.
func NewVocabulary(texts []string) *Vocabulary {
	size := 0
	for _, text := range texts {
		size += len(text)
	}
	v := &Vocabulary{newTrie(size)}
	var s Splitter
	for _, text := range texts {
		for i := 0; i < len(text); {
			end := chars.SkipWord(text, i)
			if end > i {
				s.read(text[i:end])
				v.own.add(s.letters, ownWordCost)
			}
			_, size := chars.At(text, end)
			i = end + size
		}
	}
	return v
}

// Splitter is the memory for splitting. The zero value is ready.
type Splitter struct {
	letters []rune // in lower case, without accents
	places  []place
	ends    []int
}

// place is the gap before a letter, or after the last.
type place struct {
	offset   int32 // in bytes
	capital  bool  // a capital follows a small letter here
	word     path  // the best way here that ends with a word
	initials path  // and the best that ends with letters taken one by one
}

// path is a cost, and where its last word, or its last row of initials, starts.
type path struct {
	cost float32
	from int32
}

func (p *path) offer(cost float32, from int) {
	if cost < p.cost {
		*p = path{cost, int32(from)}
	}
}

var unreached = path{cost: math.MaxFloat32 / 2}

// read takes in up to a window of letters, and reports whether that was all of run.
func (s *Splitter) read(run string) bool {
	s.letters, s.places = s.letters[:0], s.places[:0]
	small, end := false, len(run)
	for i, r := range run {
		if r >= utf8.RuneSelf {
			if class, _ := chars.At(run, i); class == chars.Mark || r == 'ﾞ' || r == 'ﾟ' {
				continue
			}
			r = baseLetter(run[i:], r)
		}
		if len(s.letters) == window {
			end = i
			break
		}
		lower := unicode.ToLower(r)
		s.letters = append(s.letters, lower)
		s.places = append(s.places, place{int32(i), small && lower != r, unreached, unreached})
		small = unicode.IsLower(r)
	}
	s.places = append(s.places, place{int32(end), false, unreached, unreached})
	return end == len(run)
}

// baseLetter returns e for é or ｅ; r is the first character of s.
func baseLetter(s string, r rune) rune {
	if base, _ := utf8.DecodeRune(norm.NFKD.PropertiesString(s).Decomposition()); base < utf8.RuneSelf {
		return max(base, ' ')
	}
	return r
}

// Split returns the byte offsets where the first words of a run of letters end:
// at least one, and all unless the run is very long. They are valid until the next call.
func (s *Splitter) Split(run string, v *Vocabulary) []int {
	all := s.read(run)
	s.ends = s.ends[:0]
	if len(s.letters) < 2 {
		return append(s.ends, len(run))
	}
	for n := range v.own.prefixes(s.letters) {
		if all && n == len(s.letters) {
			return append(s.ends, len(run))
		}
	}
	s.decode(english(), v)
	for i := len(s.letters); i > 0; {
		at := s.places[i]
		s.ends = append(s.ends, int(at.offset))
		if at.word.cost <= at.initials.cost {
			i = int(at.word.from)
			continue
		}
		if at.initials.from == 0 && i == len(s.letters) && i <= longestAbbreviation {
			break // an abbreviation on its own, such as wt, stays whole
		}
		for i--; i > int(at.initials.from); i-- {
			s.ends = append(s.ends, int(s.places[i].offset))
		}
	}
	slices.Reverse(s.ends)
	if !all && len(s.ends) > 1 && s.ends[len(s.ends)-2] > s.ends[len(s.ends)-1]/2 {
		return s.ends[:len(s.ends)-1] // the window may have cut the last word
	}
	return s.ends
}

// decode finds the cheapest way to each place.
func (s *Splitter) decode(m *model, v *Vocabulary) {
	letters, places := s.letters, s.places
	places[0].word = path{}
	unknown := unreached // the best unknown word of two letters or more that is still open
	previous := float32(0)
	for i, letter := range letters {
		at := &places[i]
		cost := min(at.word.cost, at.initials.cost)
		if at.capital {
			cost -= capitalBonus
		}
		for n, word := range v.own.prefixes(letters[i:]) {
			places[i+n].word.offer(cost+word, i)
		}
		for n, word := range m.known.prefixes(letters[i:]) {
			places[i+n].word.offer(cost+word, i)
			if n >= 3 {
				s.offerEndings(i, i+n, cost+word)
			}
		}

		c, next := symbol(letter), &places[i+1]
		if c != foreign {
			initial := float32(initialCost)
			if isVowel(letter) {
				initial += vowelCost
			}
			next.initials.offer(at.initials.cost+initial, int(at.initials.from))
			next.initials.offer(cost+initialsCost+initial, i)
		}
		if i >= 2 {
			b := symbol(letters[i-1])
			unknown.cost += m.spelling[symbol(letters[i-2])][b][c]
		}
		if i >= 1 {
			b := symbol(letters[i-1])
			unknown.offer(previous+unknownCost+m.spelling[edge][edge][b]+m.spelling[edge][b][c], i-1)
			next.word.offer(unknown.cost+m.spelling[b][c][edge], int(unknown.from))
		}
		if c == foreign {
			next.word.offer(cost+unknownCost+m.spelling[edge][edge][c]+m.spelling[edge][c][edge], i)
		}
		previous = cost
	}
}

func isVowel(r rune) bool { return r == 'a' || r == 'e' || r == 'i' || r == 'o' || r == 'u' }

var endings = [...]string{"able", "ed", "er", "ers", "ery", "es", "ify", "ing", "ings", "ist", "ly", "ness", "ton", "ville", "y", "z"}

// offerEndings offers the forms of the known word from start to end that the lists may lack.
func (s *Splitter) offerEndings(start, end int, cost float32) {
	rest := s.letters[end:]
	if len(rest) == 0 {
		return
	}
	if rest[0] == 's' {
		s.places[end+1].word.offer(cost+pluralCost, start)
	}
	if s.letters[end-1] == 'e' && rest[0] == 'r' {
		s.places[end+1].word.offer(cost+endingCost, start)
	}
	for _, ending := range endings {
		if startsWith(rest, ending) {
			s.places[end+len(ending)].word.offer(cost+endingCost, start)
		}
	}
}

func startsWith(letters []rune, ascii string) bool {
	for i := range len(ascii) {
		if i == len(letters) || letters[i] != rune(ascii[i]) {
			return false
		}
	}
	return true
}
