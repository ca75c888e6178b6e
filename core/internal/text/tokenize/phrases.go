package tokenize

import (
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
)

// MaxShrink bounds how many bytes of text fold to one.
const MaxShrink = 8

// Hit is a phrase of a table, with the position where it ends.
type Hit struct{ To, Phrase int32 }

// Phrases returns the phrases that start at p, the shortest first. They are valid until the next call.
func (r *Row) Phrases(t *phrase.Table, p int32) []Hit {
	hits := r.hits[:0]
	h, length := phrase.Empty, 0
	for q := p + 1; ; q++ {
		piece := r.Between(q-1, q)
		if len(piece) > MaxShrink*t.Longest() {
			break
		}
		before, last := h, byte(0)
		for i := range len(piece) {
			last = chars.Lower[piece[i]]
			if last == 0 {
				break
			}
			h = h.Byte(last)
		}
		if last != 0 {
			length += len(piece)
		} else {
			folded := t.Fold(&r.folder, piece)
			if len(folded) == 0 { // white space as a token, of which a run counts as one space
				if q == p+1 || r.flags[q]&wall != 0 {
					break
				}
				if class, _ := chars.Before(r.Text, int(r.Start[q-1])); class != chars.Space {
					h, length = h.Byte(' '), length+1
				}
				r.Meter.Scan(1)
				continue
			}
			h, length, last = before.Bytes(folded), length+len(folded), folded[len(folded)-1]
		}
		whole, prefix := t.Probe(h)
		if whole && r.flags[q]&noEnd == 0 {
			if id := t.FindText(h, r.Between(p, q), &r.folder); id >= 0 {
				hits = append(hits, Hit{q, id})
				r.hits = hits
			}
		}
		if length >= t.Longest() || r.flags[q]&wall != 0 {
			break
		}
		if !r.Touching(q) {
			if !prefix {
				break
			}
			h = h.Byte(' ')
			length++
		} else if !prefix {
			next := r.Text[r.Start[q]]
			if next >= utf8.RuneSelf {
				next = last // it may fold to anything
			}
			if !phrase.InsideRun(last, next) {
				break
			}
		}
	}
	r.Meter.Scan(length)
	return hits
}
