package expr

// The function direction, which finds the tense of a sentence by its words.
// It compares each cue with each word, and pays for that beforehand.

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var directions = [...]struct {
	key  string
	sign int
}{{"past", -1}, {"present", 0}, {"future", 1}}

// cueMatch ranks a cue that was found. Of two, the one whose rank is greater counts.
type cueMatch struct {
	rank [3]int // nearness, words, and letters that are spelled out
	sign int
}

func direction(m *Machine, args []Value) Value {
	const usage = "direction(before, after, {past: cues, present: cues, future: cues})"
	if !m.takes(usage, args, 3, 2) {
		return Value{}
	}
	cues := m.open(args[2])
	if cues.kind() != mapKind {
		return m.fail("%v; write %s", cannotTake("direction", args), usage)
	}
	before, after := sentences(args[0].text()), sentences(args[1].text())
	sides := [...][]cueWord{before[len(before)-1], after[0]}
	var best [len(sides)]cueMatch
	for _, d := range directions {
		lines := []Value{m.openList(cues.Get(d.key).direct())}
		if lines[0].kind() == listKind {
			lines = lines[0].items()
		}
		for _, line := range lines {
			if !line.isText() || !m.spend(1+line.size()*(1+len(sides[0])+len(sides[1]))/4) {
				continue
			}
			for cue := range strings.SplitSeq(line.text(), ",") {
				best[0].improve(strings.TrimSpace(cue), d.sign, sides[0], true)
				best[1].improve(strings.TrimSpace(cue), d.sign, sides[1], false)
			}
		}
	}
	if best[0] == (cueMatch{}) {
		return Int(best[1].sign)
	}
	return Int(best[0].sign)
}

// improve tries a cue at each of the words before or after a match.
func (best *cueMatch) improve(cue string, sign int, words []cueWord, before bool) {
	cue, adjacent := strings.CutSuffix(cue, " $")
	for at := range words {
		n := fitCue(cue, words[at:])
		if n == 0 || adjacent && (!before || at+n < len(words)) {
			continue
		}
		found := cueMatch{[3]int{len(words) - at, n, len(cue) - strings.Count(cue, "*")}, sign}
		if before {
			found.rank[0] = at + n
		}
		if slices.Compare(found.rank[:], best.rank[:]) > 0 {
			*best = found
		}
	}
}

// cueWord is a word in lower case. A name is one that had a capital inside its sentence.
type cueWord struct {
	text string
	name bool
}

// sentences returns the words of each sentence, of which there is at least one. A semicolon ends one too.
// A full stop after a short word with a capital, as in Mr. or U.S., ends none, nor does one inside a word or number.
func sentences(text string) [][]cueWord {
	all := [][]cueWord{nil}
	for chunk := range strings.FieldsSeq(text) {
		words, abbreviation := &all[len(all)-1], false
		for word := range strings.FieldsFuncSeq(chunk, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
			initial, _ := utf8.DecodeRuneInString(word)
			*words = append(*words, cueWord{strings.ToLower(word), unicode.IsUpper(initial) && len(*words) > 0})
			abbreviation = len(word) <= 3 && !unicode.IsLower(initial)
		}
		if end := strings.TrimRight(chunk, `"')”’»`); strings.TrimRight(end, "!?;") != end || strings.HasSuffix(end, ".") && !abbreviation {
			all = append(all, nil)
		}
	}
	return all
}

// fitCue returns how many of the first words a cue covers, or 0. A * stands for three letters or more of a word that is no name.
func fitCue(cue string, words []cueWord) (n int) {
	const stem = 3
	if cue == "" || cue[0] != words[0].text[0] && cue[0] != '*' {
		return 0
	}
	for part := range strings.SplitSeq(cue, " ") {
		if n == len(words) {
			return 0
		}
		w := words[n]
		prefix, suffix, open := strings.Cut(part, "*")
		if open && (w.name || len(w.text) < len(prefix)+stem+len(suffix) || !strings.HasPrefix(w.text, prefix) || !strings.HasSuffix(w.text, suffix)) || !open && w.text != part {
			return 0
		}
		n++
	}
	return n
}
