package lattice

import (
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/espalier-ide/espalier/core/internal/lattice/chars"
)

// spaceTokenizer splits at white space only.
type spaceTokenizer struct{}

func (spaceTokenizer) split(l *Lattice) {
	text, start := l.Text, 0
	for i := 0; i < len(text); {
		class, size := chars.ByByte[text[i]], 1
		if class == chars.Wide {
			class, size = chars.At(text, i)
		}
		if class == chars.Space {
			if start < i {
				l.addToken(start, i)
			}
			start = i + size
		}
		i += size
	}
	if start < len(text) {
		l.addToken(start, len(text))
	}
}

// naiveTokenizer also splits at punctuation and symbols, except a point or comma between digits.
type naiveTokenizer struct{}

func (naiveTokenizer) split(l *Lattice) {
	text := l.Text
	for i := chars.Skip(text, 0, chars.Space); i < len(text); {
		end := naiveRunEnd(text, i)
		if end == i {
			end = graphemeEnd(text, i)
		}
		l.addToken(i, end)
		i = chars.Skip(text, end, chars.Space)
	}
}

func naiveRunEnd(text string, i int) int {
	previous := chars.Space
	for {
		class, size := chars.At(text, i)
		if class == chars.Punct {
			r, _ := utf8.DecodeRuneInString(text[i:])
			next, _ := chars.At(text, i+size)
			if previous != chars.Digit || next != chars.Digit || r != '.' && r != ',' && r != '．' && r != '，' {
				return i
			}
		} else if class == chars.Space {
			return i
		}
		previous, i = class, i+size
	}
}

// aggressiveTokenizer yields runs of letters, runs of digits, and each other grapheme alone.
type aggressiveTokenizer struct{}

func (aggressiveTokenizer) split(l *Lattice) {
	text := l.Text
	starts, ends, n := l.Start[:len(text)], l.End[1:len(text)+1], 0
	for i := 0; i < len(text); {
		class, end := chars.ByByte[text[i]], i+1
		if class == chars.Space {
			i++
			continue
		}
		if class == chars.Letter || class == chars.Digit {
			for end < len(text) && chars.ByByte[text[end]] == class {
				end++
			}
		}
		if class == chars.Wide || end < len(text) && text[end] >= utf8.RuneSelf {
			if class, end = aggressiveEnd(text, i); class == chars.Space {
				i = end
				continue
			}
		}
		starts[n], ends[n] = int32(i), int32(end)
		n++
		i = end
	}
	l.Start, l.End = l.Start[:n], l.End[:n+1]
}

// aggressiveEnd returns the class and the end of the aggressive token, or the white space, at text[i].
func aggressiveEnd(text string, i int) (chars.Class, int) {
	switch class, _ := chars.At(text, i); class {
	case chars.Space:
		return class, chars.Skip(text, i, chars.Space)
	case chars.Letter:
		return class, chars.SkipWord(text, i)
	case chars.Digit:
		return class, chars.Skip(text, chars.Skip(text, i, chars.Digit), chars.Mark)
	default:
		return class, graphemeEnd(text, i)
	}
}

// graphemeEnd returns the end of the grapheme at text[i], which takes in no white space, letter or digit after it.
func graphemeEnd(text string, i int) int {
	_, size := utf8.DecodeRuneInString(text[i:])
	end := i + size
	if end == len(text) || text[end] < utf8.RuneSelf || size == 1 && text[i] >= utf8.RuneSelf {
		return end
	}
	if next, _ := chars.At(text, end); next != chars.Mark && next != chars.Punct {
		return end
	}
	cluster, _, _, _ := uniseg.FirstGraphemeClusterInString(text[i:], -1)
	return i + len(cluster)
}
