package draw

import (
	"maps"
	"slices"
	"sort"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const (
	maxPieces    = 20_000
	maxFragments = 100_000
)

type fragmentsView struct {
	window
	Tokenizer string     `json:"tokenizer"`
	Pieces    []piece    `json:"pieces"`
	Fragments []fragment `json:"fragments"`
	Terminals []terminal `json:"terminals"`
	Rules     []place    `json:"rules"`
	Tokens    int        `json:"tokens"` // of the whole text
	Others    int        `json:"others"` // its other fragments

	terminals, rules map[int32]int32
}

type fragment struct {
	Kind     string `json:"kind" enum:"token comment literal regexp annotation"`
	Terminal int32  `json:"terminal"` // in Terminals; -1 for a token or a comment
	Rule     int32  `json:"rule"`     // in Rules: the one that takes it in a match, or else the first that could; -1 if none
	Value    string `json:"value,omitempty"`
	From     int32  `json:"from"` // positions
	To       int32  `json:"to"`
	Used     bool   `json:"used,omitempty"` // by a match's best tree
}

type terminal struct {
	Name  string `json:"name"`
	Lines []int  `json:"lines"` // of the main file that ask for it
}

var fragmentKinds = map[lattice.Kind]string{lattice.Literal: "literal", lattice.Regexp: "regexp", lattice.Annotation: "annotation"}

// fragments is the lattice.
func (r *request) fragments() (any, error) {
	w, err := r.window(maxPieces)
	if err != nil {
		return nil, err
	}
	takers, err := r.takers(w)
	if err != nil {
		return nil, err
	}
	l := r.Lattice
	for l.First[w.Last]-l.First[w.First] > maxFragments {
		w.Last--
	}
	v := &fragmentsView{
		window: w, Tokenizer: r.Grammar.Settings.Tokenizer, Pieces: r.pieces(w.First, w.Last),
		Fragments: []fragment{}, Terminals: []terminal{}, Rules: []place{}, terminals: map[int32]int32{}, rules: map[int32]int32{},
	}
	v.addTokens(r, takers)
	v.addEdges(r, takers)
	return v, nil
}

// takers returns the rule that takes each leaf of the matches' best trees.
func (r *request) takers(w window) (map[leaf]int32, error) {
	takers := map[leaf]int32{}
	err := r.eachUsed(func(tree forest.Tree) {
		for _, n := range tree {
			if from, to := r.Forest.Span(n.Ref); n.Rule == forest.None && from >= w.First && to <= w.Last {
				takers[leaf{min(int(forest.Edge(n.Ref)), len(r.Lattice.Edges)), from, to}] = tree[n.Parent].Rule
			}
		}
	}, func() { clear(takers) })
	return takers, err
}

// leaf is a leaf that outlasts its forest. The edge of a [Text] is the first past the lattice's.
type leaf struct {
	edge     int
	from, to int32
}

// add counts the fragment's positions from the window's first.
func (v *fragmentsView) add(r *request, f fragment) {
	if f.Rule != forest.None {
		f.Rule = intern(&v.Rules, v.rules, f.Rule, r.rule)
	}
	f.From, f.To = f.From-v.First, f.To-v.First
	v.Fragments = append(v.Fragments, f)
}

func (v *fragmentsView) addTokens(r *request, takers map[leaf]int32) {
	l, takenAt := r.Lattice, map[int32]int32{}
	for leaf, rule := range takers {
		for at := leaf.from; at < leaf.to; at++ {
			takenAt[at] = rule
		}
	}
	for _, token := range l.TokenSpans() {
		v.Tokens++
		from := int32(sort.Search(len(l.Start), func(p int) bool { return l.Start[p] > token[0] }) - 1)
		to := int32(sort.Search(len(l.End), func(p int) bool { return l.End[p] >= token[1] }))
		rule, used := takenAt[from]
		if !used {
			rule = forest.None
		}
		switch last := len(v.Fragments) - 1; {
		case from < v.First || to > v.Last:
		case !v.Pieces[from-v.First].Skipped:
			v.add(r, fragment{Kind: "token", Terminal: -1, Rule: rule, From: from, To: to})
		case last >= 0 && v.Fragments[last].Kind == "comment" && v.Fragments[last].To >= from-v.First:
			v.Fragments[last].To = max(v.Fragments[last].To, to-v.First)
		default:
			v.add(r, fragment{Kind: "comment", Terminal: -1, Rule: forest.None, From: from, To: to})
		}
	}
}

func (v *fragmentsView) addEdges(r *request, takers map[leaf]int32) {
	g, askers := r.Grammar, askersOf(r.Grammar)
	describe := func(symbol int32) terminal {
		t := terminal{Name: r.spell(symbol), Lines: []int{}}
		for _, id := range askers[symbol] {
			if g.Rules[id].Module == g.Main {
				t.Lines = append(t.Lines, g.Rules[id].Line())
			}
		}
		return t
	}
	for i, e := range r.Lattice.Edges {
		kind, symbol := fragmentKinds[g.Terminals[e.Terminal].Kind], g.TerminalSymbol[e.Terminal]
		if kind != "" {
			v.Others++
		}
		if kind == "" || e.From < v.First || e.To > v.Last {
			continue
		}
		f := fragment{Kind: kind, Terminal: intern(&v.Terminals, v.terminals, symbol, describe), Rule: forest.None, From: whynot.Next(r.Session, e.From), To: e.To}
		if rule, used := takers[leaf{i, e.From, e.To}]; used {
			f.Rule, f.Used = rule, true
		} else if len(askers[symbol]) > 0 {
			f.Rule = askers[symbol][0]
		}
		if kind == "annotation" {
			f.Value = r.value(forest.Leaf(int32(i)), 0)
		}
		v.add(r, f)
	}
	// Any tokens could be a [Text], so only those of the matches are shown.
	for _, text := range slices.SortedFunc(maps.Keys(takers), func(a, b leaf) int { return int(a.from - b.from) }) {
		if text.edge == len(r.Lattice.Edges) {
			v.Others++
			terminal := intern(&v.Terminals, v.terminals, g.Text, describe)
			v.add(r, fragment{Kind: "annotation", Terminal: terminal, Rule: takers[text], From: whynot.Next(r.Session, text.from), To: text.to, Used: true})
		}
	}
}

// askersOf returns, for each terminal, the live rules that take it or look for it: the main file's first.
func askersOf(g *grammar.Grammar) map[int32][]int32 {
	askers := map[int32][]int32{}
	ask := func(symbol, rule int32) {
		if rules := askers[symbol]; len(rules) == 0 || rules[len(rules)-1] != rule {
			askers[symbol] = append(rules, rule)
		}
	}
	for _, own := range []bool{true, false} {
		for _, m := range g.Moves {
			id := g.States[m.From].Rule
			if rule := &g.Rules[id]; !rule.Live || (rule.Module == g.Main) != own {
				continue
			}
			switch symbol := &g.Symbols[m.Symbol]; symbol.Kind {
			case grammar.Terminal:
				ask(m.Symbol, id)
			case grammar.Starting:
				ask(symbol.Of, id)
			case grammar.Ahead, grammar.Behind:
				for _, look := range g.Lookarounds[symbol.Of].Moves {
					ask(look.Symbol, id)
				}
			}
		}
	}
	return askers
}
