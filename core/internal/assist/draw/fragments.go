package draw

import (
	"errors"
	"sort"

	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
	"github.com/espalier-ide/espalier/core/internal/work"
)

const (
	maxPieces    = 20_000
	maxFragments = 100_000
)

// piece is the text from one position to the next.
type piece struct {
	span
	Text   string `json:"text"`
	Spaced bool   `json:"spaced,omitempty"` // white space comes before it
}

// pieces returns the text between two positions, a piece for each step.
func (r *request) pieces(from, to int32) []piece {
	list := make([]piece, 0, to-from)
	for p := from; p < to; p++ {
		list = append(list, piece{r.span(p, p+1), r.between(p, p+1), p > 0 && !r.Lattice.Touching(p)})
	}
	return list
}

type fragmentsView struct {
	Tokenizer string     `json:"tokenizer"`
	Pieces    []piece    `json:"pieces"`
	Fragments []fragment `json:"fragments"`
	Cut       bool       `json:"cut"` // the text goes on
}

type fragment struct {
	Kind  string `json:"kind" enum:"token literal regexp annotation"`
	Name  string `json:"name,omitempty"`
	Value string `json:"value,omitempty"`
	From  int32  `json:"from"` // positions
	To    int32  `json:"to"`
	Used  bool   `json:"used,omitempty"` // by a match's best tree
}

var fragmentKinds = map[lattice.Kind]string{lattice.Literal: "literal", lattice.Regexp: "regexp", lattice.Annotation: "annotation"}

// fragments is the lattice.
func (r *request) fragments() (any, error) {
	used, err := r.usedLeaves()
	if err != nil {
		return nil, err
	}
	l, g := r.Lattice, r.Grammar
	last := min(l.Last(), maxPieces)
	for l.First[last] > maxFragments {
		last--
	}
	v := fragmentsView{Tokenizer: g.Settings.Tokenizer, Pieces: r.pieces(0, last), Fragments: []fragment{}, Cut: last < l.Last()}
	for _, token := range l.TokenSpans() {
		from := int32(sort.Search(len(l.Start), func(p int) bool { return l.Start[p] > token[0] }) - 1)
		to := int32(sort.Search(len(l.End), func(p int) bool { return l.End[p] >= token[1] }))
		if to <= last {
			v.Fragments = append(v.Fragments, fragment{Kind: "token", From: from, To: to})
		}
	}
	for i, e := range l.Edges[:l.First[last]] {
		kind, leaf := fragmentKinds[g.Terminals[e.Terminal].Kind], forest.Leaf(int32(i))
		if kind == "" || e.To > last {
			continue
		}
		f := fragment{Kind: kind, Name: clip.Shorten(g.Spell(g.TerminalSymbol[e.Terminal]), maxLabel), From: e.From, To: e.To, Used: used[leaf]}
		if kind == "annotation" {
			f.Value = r.value(leaf, 0)
		}
		v.Fragments = append(v.Fragments, f)
	}
	return v, nil
}

// usedLeaves returns the leaves of the matches' best trees. A row that is too
// hard to parse has none, and its fragments are still worth seeing.
func (r *request) usedLeaves() (map[forest.Ref]bool, error) {
	used := map[forest.Ref]bool{}
	err := r.Matches(func(root forest.Ref) error {
		for _, n := range r.BestTree(root) {
			if n.Rule == forest.None && forest.Edge(n.Ref) < maxFragments {
				used[n.Ref] = true
			}
		}
		return nil
	}, func() { clear(used) })
	if _, limit := errors.AsType[*work.LimitError](err); limit {
		return nil, r.start(r.text)
	}
	return used, err
}
