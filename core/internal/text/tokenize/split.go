package tokenize

import (
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// spaceTokenizer splits at white space only.
type spaceTokenizer struct{}

func (spaceTokenizer) split(r *Row) { r.splitByClass(&spaceEdges, fieldEnd) }

// fieldEnd returns the class of text[i], and the end of the white space, or all else, that starts there.
func fieldEnd(text string, i int) (chars.Class, int) {
	first, _ := chars.At(text, i)
	if first == chars.Space {
		return first, chars.Skip(text, i, chars.Space)
	}
	for {
		class, size := chars.At(text, i)
		if class == chars.Space {
			return first, i
		}
		i += size
	}
}

// naiveTokenizer also splits at punctuation and symbols, except a point or comma between digits.
type naiveTokenizer struct{}

func (naiveTokenizer) split(r *Row) {
	text := r.Text
	for i := chars.Skip(text, 0, chars.Space); i < len(text); {
		end := naiveRunEnd(text, i)
		if end == i {
			end = graphemeEnd(text, i)
		}
		r.addToken(i, end)
		i = chars.Skip(text, end, chars.Space)
	}
}

func naiveRunEnd(text string, i int) int {
	previous := chars.Space
	for {
		class, size := chars.At(text, i)
		switch class {
		case chars.Punct:
			r, _ := utf8.DecodeRuneInString(text[i:])
			next, _ := chars.At(text, i+size)
			if previous != chars.Digit || next != chars.Digit || r != '.' && r != ',' && r != '．' && r != '，' {
				return i
			}
		case chars.Space:
			return i
		}
		previous, i = class, i+size
	}
}

// aggressiveTokenizer yields runs of letters, runs of digits, and each other grapheme alone.
type aggressiveTokenizer struct{}

func (aggressiveTokenizer) split(r *Row) { r.splitByClass(&aggressiveEdges, aggressiveEnd) }

// edges is Cuts in the form that splitASCII reads. It tells, for the classes of two ASCII characters in a row,
// whether a token starts or ends between them.
type edges [4][4]struct{ starts, ends uint8 }

var spaceEdges, aggressiveEdges = edgesOf(spaceTokenizer{}), edgesOf(aggressiveTokenizer{})

func edgesOf(t Tokenizer) (e edges) {
	cuts, _ := CutsOf(t)
	for a := range chars.Class(len(e)) {
		for b := range chars.Class(len(e)) {
			if cuts.byClass[a][b] == Cut && a != chars.Space {
				e[a][b].ends = 1
			}
			if cuts.byClass[a][b] == Cut && b != chars.Space {
				e[a][b].starts = 1
			}
		}
	}
	return e
}

// splitByClass splits ASCII by a table, and leaves to tokenEnd each token that holds or touches another character.
func (r *Row) splitByClass(c *edges, tokenEnd func(text string, i int) (chars.Class, int)) {
	text := r.Text
	starts, ends := r.Start[:len(text)+1], r.End[1:len(text)+2]
	n := 0
	for i := 0; i < len(text); {
		var open bool
		i, n, open = splitASCII(c, text, i, starts, ends, n)
		if open {
			i = int(starts[n])
		} else if i == len(text) {
			break
		}
		class, end := tokenEnd(text, i)
		if class != chars.Space {
			starts[n], ends[n] = int32(i), int32(end)
			n++
		}
		i = end
	}
	r.Start, r.End = r.Start[:n], r.End[:n+1]
}

// splitASCII adds the tokens from text[i] to the first other byte, and returns
// where that is, the number of finished tokens, and whether one more has begun.
// It writes at every byte and only counts conditionally, since a branch at
// each token's end would be mispredicted.
func splitASCII(c *edges, text string, i int, starts, ends []int32, n int) (stop, finished int, open bool) {
	begun, before := n, chars.Space
	for ; i < len(text); i++ {
		class := chars.ByByte[text[i]]
		if class > chars.Digit {
			break
		}
		cut := c[before&3][class]
		starts[begun], ends[n] = int32(i), int32(i)
		begun += int(cut.starts)
		n += int(cut.ends)
		before = class
	}
	return i, n, begun > n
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

// maxGrapheme is the most bytes of a grapheme that make one token. It keeps splitting linear.
const maxGrapheme = 256

// graphemeEnd returns the end of the grapheme at text[i], which takes in no ASCII, white space, letter or number after it.
func graphemeEnd(text string, i int) int {
	_, size := utf8.DecodeRuneInString(text[i:])
	end := i + size
	if end == len(text) || text[end] < utf8.RuneSelf || size == 1 && text[i] >= utf8.RuneSelf {
		return end
	}
	if next, _ := chars.At(text, end); next != chars.Mark && next != chars.Punct {
		return end
	}
	cluster, _, _, _ := uniseg.FirstGraphemeClusterInString(text[i:min(i+maxGrapheme, len(text))], -1)
	for end < i+len(cluster) && text[end] >= utf8.RuneSelf {
		next, size := chars.At(text, end)
		if next != chars.Mark && next != chars.Punct {
			break
		}
		end += size
	}
	return end
}
