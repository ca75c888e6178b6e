package draw

import "github.com/espalier-ide/espalier/core/internal/assist/whynot"

// piece is the text from one position to the next.
type piece struct {
	span
	Text    string `json:"text"`
	Spaced  bool   `json:"spaced,omitempty"`  // white space comes before it
	Skipped bool   `json:"skipped,omitempty"` // it is part of a comment
}

// pieces returns the text between two positions, a piece for each step. What looks
// like a comment is taken for one unless a fragment, such as a string, passes over its start.
func (r *request) pieces(from, to int32) []piece {
	l, list := r.Lattice, make([]piece, 0, to-from)
	covered, commentEnd := from, from
	for p := from; p < to; p++ {
		if p >= commentEnd {
			if p >= covered {
				commentEnd = whynot.Next(r.Session, p)
			}
			for _, e := range l.From(p) {
				if len(l.Past) > 0 && l.Skipped(p) <= max(p, commentEnd) {
					covered = max(covered, e.To)
				}
			}
		}
		list = append(list, piece{r.span(p, p+1), r.between(p, p+1), p > 0 && l.End[p] < l.Start[p], p < commentEnd})
	}
	return list
}
