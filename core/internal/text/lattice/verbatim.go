package lattice

// Where each code point is a token, literals are not normalized. They are
// compared with the text character by character, without regard to letter
// case or accents only if the terminal says so.

import (
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// verbatim is a literal, as the characters that compare equal to it.
type verbatim struct {
	terminal int32
	runes    []rune
}

// verbatimKey is what a text's character has in common with all the literals that it can begin.
func verbatimKey(f *chars.Folder, r rune) rune { return asCompared(f, r, Terminal{Unaccented: true}) }

// asCompared returns r as a terminal sees it. The letter case of ASCII is its own, so k is not the Kelvin sign.
func asCompared(f *chars.Folder, r rune, t Terminal) rune {
	if t.Unaccented && r >= utf8.RuneSelf && unicode.IsLetter(r) {
		var encoded [utf8.UTFMax]byte
		bare := f.Unaccent(utf8.AppendRune(encoded[:0], r))
		if base, size := utf8.DecodeRune(bare); size == len(bare) {
			r = base
		}
	}
	if lower := unicode.ToLower(r); !t.Exact && lower < utf8.RuneSelf == (r < utf8.RuneSelf) {
		return lower
	}
	return r
}

// verbatimRunes returns a literal in the form in which it is compared.
func verbatimRunes(f *chars.Folder, t Terminal) (runes []rune) {
	for _, r := range t.Text {
		if n := len(runes); n == 0 || !t.Unaccented || !chars.IsAccent(runes[n-1], r) {
			runes = append(runes, asCompared(f, r, t))
		}
	}
	return runes
}

func (x *Lexer) indexVerbatim() {
	var folder chars.Folder
	x.verbatim = map[rune][]verbatim{}
	for i, t := range x.terminals {
		if t.Kind == Literal {
			first, _ := utf8.DecodeRuneInString(t.Text)
			key := verbatimKey(&folder, first)
			x.verbatim[key] = append(x.verbatim[key], verbatim{int32(i), verbatimRunes(&folder, t)})
		}
	}
	for c := range x.starts {
		if c >= utf8.RuneSelf && len(x.verbatim) > 0 || x.verbatim[unicode.ToLower(rune(c))] != nil {
			x.starts[c] |= startsVerbatim
		}
	}
}

func (l *Lattice) addVerbatim(p int32) {
	rest := l.Text[l.Start[p]:]
	first, _ := utf8.DecodeRuneInString(rest)
	for _, v := range l.lexer.verbatim[verbatimKey(&l.folder, first)] {
		_, read, ok := MatchVerbatim(&l.folder, &l.lexer.terminals[v.terminal], v.runes, rest)
		l.Meter.Scan(1 + 4*read)
		if ok {
			l.Edges = append(l.Edges, Edge{Terminal: v.terminal, From: p, To: p + int32(read)})
		}
	}
}

// MatchVerbatim reports whether a text begins with a literal, given the runes of its Key, and how many bytes and characters agree.
func MatchVerbatim(f *chars.Folder, t *Terminal, key []rune, text string) (size, read int, ok bool) {
	for _, wanted := range key {
		r, n := utf8.DecodeRuneInString(text[size:])
		if n == 0 || asCompared(f, r, *t) != wanted {
			return size, read, false
		}
		for {
			size, read = size+n, read+1
			if !t.Unaccented {
				break
			}
			if r, n = utf8.DecodeRuneInString(text[size:]); !chars.IsAccent(wanted, r) {
				break
			}
		}
	}
	return size, read, true
}
