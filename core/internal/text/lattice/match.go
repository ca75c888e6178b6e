package lattice

import (
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
)

// maxShrink bounds how many bytes of text fold to one.
const maxShrink = 8

// hit is a phrase of a table, found between two positions.
type hit struct{ from, to, phrase int32 }

// appendPhrases appends the phrases that start at p, the shortest first.
func (l *Lattice) appendPhrases(hits []hit, t *phrase.Table, p int32) []hit {
	h, length := phrase.Empty, 0
	for q := p + 1; ; q++ {
		piece := l.between(q-1, q)
		if len(piece) > maxShrink*t.Longest() {
			break
		}
		before, last := h, byte(0)
		for i := range len(piece) {
			if last = chars.Lower[piece[i]]; last == 0 {
				break
			}
			h = h.Byte(last)
		}
		if last != 0 {
			length += len(piece)
		} else {
			folded := l.folder.Fold(piece, false)
			h, length, last = before.Bytes(folded), length+len(folded), folded[len(folded)-1]
		}
		whole, prefix := t.Probe(h)
		if whole && l.flags[q]&noEnd == 0 {
			if id := t.FindText(h, l.between(p, q), &l.folder); id >= 0 {
				hits = append(hits, hit{p, q, id})
			}
		}
		if length >= t.Longest() || l.flags[q]&wall != 0 {
			break
		}
		if !l.Touching(q) {
			if !prefix {
				break
			}
			h = h.Byte(' ')
			length++
		} else if !prefix {
			next := l.Text[l.Start[q]]
			if next >= utf8.RuneSelf {
				next = last // it may fold to anything
			}
			if !phrase.InsideRun(last, next) {
				break
			}
		}
	}
	l.work += int64(length)
	return hits
}

func (l *Lattice) addLiterals(p int32) {
	x := l.lexer
	l.hits = l.appendPhrases(l.hits[:0], x.literals, p)
	for _, h := range l.hits {
		for t := x.firstLiteral[h.phrase]; t >= 0; t = x.literal[t].next {
			if exact := x.literal[t].exact; exact != "" {
				if text := l.between(p, h.to); text != exact && string(l.folder.Fold(text, true)) != exact {
					continue
				}
			}
			l.Edges = append(l.Edges, Edge{Terminal: t, From: p, To: h.to})
		}
	}
}
