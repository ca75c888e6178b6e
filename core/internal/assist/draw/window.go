package draw

// Which part of a long text a view covers, and its pieces.

import (
	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
)

// window is the positions of a text that a view covers.
type window struct {
	First     int32 `json:"first"`
	Last      int32 `json:"last"`
	Positions int32 `json:"positions"` // the last of the whole text
}

// window chooses at most size steps of the text. They are its first, unless a
// search's match lies beyond them, or nothing can begin in them.
func (r *request) window(size int32) (window, error) {
	if len(r.Lattice.Ends()) > 1 { // Only the parse tells where the text's last comment begins.
		if _, _, err := r.sought(); err != nil {
			return window{}, err
		}
	}
	w := window{Positions: r.Lattice.Last()}
	if r.Grammar.Settings.Search && w.Positions > size {
		from, to, err := r.sought()
		if err != nil {
			return w, err
		}
		if to > size {
			w.First = from
		}
	}
	w.Last = min(w.First+size, w.Positions)
	return w, nil
}

// sought returns the positions of the wanted match, or else of the first fragment that could begin one.
func (r *request) sought() (from, to int32, err error) {
	v, err := r.survey()
	root := forest.Ref(forest.None)
	if err == nil {
		root, err = r.root(v, r.wanted(v))
	}
	if root != forest.None {
		from, to = r.Forest.Span(root)
		return from, to, nil
	}
	if isLimit(err) {
		err = r.start(r.text)
	}
	for _, e := range r.Lattice.Edges {
		if r.Grammar.BeginsRoot[e.Terminal] {
			return e.From, e.To, err
		}
	}
	return 0, 0, err
}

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
