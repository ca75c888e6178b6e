package chars

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Lower maps each printable ASCII byte other than the space to its lower case, and all other bytes to 0.
var Lower = func() (t [256]byte) {
	for c := byte('!'); c <= '~'; c++ {
		t[c] = c
		if 'A' <= c && c <= 'Z' {
			t[c] = c | 0x20
		}
	}
	return t
}()

// Folder brings text to the form in which literals are compared: NFKC, folded
// case, plain dashes and quotes, and one space for each inner run of white
// space. The zero value is ready, and reuses its memory.
type Folder struct {
	out, a, b []byte
	iter      *norm.Iter
}

// Fold returns the folded form of s, which is valid until the next call. With keepCase, letter case stays.
func (f *Folder) Fold(s string, keepCase bool) []byte {
	out := f.out[:0]
	for i := Skip(s, 0, Space); i < len(s); i = Skip(s, i, Space) {
		if len(out) > 0 {
			out = append(out, ' ')
		}
		out, i = f.appendField(out, s, i, keepCase)
	}
	f.out = out
	return out
}

// appendField folds s from start to the next white space, and returns where that is.
func (f *Folder) appendField(out []byte, s string, start int, keepCase bool) ([]byte, int) {
	mark, simple, i := len(out), true, start
	for i < len(s) {
		if c := Lower[s[i]]; c != 0 {
			if keepCase {
				c = s[i]
			}
			out = append(out, c)
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		t := lookup(r)
		if t.class == Space {
			break
		}
		simple = simple && t.folded != 0 && !keepCase
		out = utf8.AppendRune(out, t.folded)
		i += size
	}
	if !simple {
		out = f.appendFully(out[:mark], s[start:i], keepCase)
	}
	return out, i
}

var caseFolder = cases.Fold() // stateless

// appendFully folds text without white space by the full algorithms.
func (f *Folder) appendFully(out []byte, s string, keepCase bool) []byte {
	f.a = f.a[:0]
	for _, r := range s { // bytes that are not UTF-8 become U+FFFD
		f.a = utf8.AppendRune(f.a, r)
	}
	f.normalize()
	if !keepCase {
		f.a = slices.Grow(f.a[:0], 3*len(f.b)+utf8.UTFMax) // folding at most triples a text
		n, _, _ := caseFolder.Transform(f.a[:cap(f.a)], f.b, true)
		f.a = f.a[:n]
		f.normalize()
	}
	for rest := f.b; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		rest = rest[size:]
		if next, _ := utf8.DecodeRune(rest); r == ' ' && unicode.IsMark(next) {
			r = '◌' // NFKC writes a lone accent as a space and a mark, but it is no white space
		}
		out = utf8.AppendRune(out, Plain(r))
	}
	return out
}

// normalize sets f.b to the NFKC form of f.a.
func (f *Folder) normalize() {
	if f.iter == nil {
		f.iter = new(norm.Iter)
	}
	f.b = f.b[:0]
	for f.iter.Init(norm.NFKC, f.a); !f.iter.Done(); {
		f.b = append(f.b, f.iter.Next()...)
	}
}

// Plain returns - for any dash, a straight quote for a curly one, and otherwise r.
func Plain(r rune) rune {
	switch {
	case r < 0x02BC:
		return r
	case r == 'ʼ', '‘' <= r && r <= '‛':
		return '\''
	case '“' <= r && r <= '‟':
		return '"'
	case r == '−', unicode.Is(unicode.Pd, r):
		return '-'
	}
	return r
}

// foldAlone returns the one character that r folds to whatever precedes it, or 0.
func foldAlone(r rune) rune {
	s := string(r)
	if p := norm.NFKC.PropertiesString(s); !p.BoundaryBefore() {
		return 0
	} else if p.Decomposition() == nil && unicode.SimpleFold(r) == r && !unicode.IsLower(r) {
		return Plain(r)
	}
	s = norm.NFKC.String(caseFolder.String(norm.NFKC.String(s)))
	folded, size := utf8.DecodeRuneInString(s)
	if size != len(s) || !norm.NFKC.PropertiesString(s).BoundaryBefore() {
		return 0
	}
	return Plain(folded)
}
