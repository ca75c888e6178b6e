package draw

import (
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
)

const (
	maxExpected = 2000
	maxItems    = 20
	contextSize = 12 // pieces of the text shown on each side of a stop
)

type whyNotView struct {
	Matches  bool      `json:"matches"`
	Root     string    `json:"root"`
	Search   bool      `json:"search"`
	Stops    []stop    `json:"stops"` // the most promising first
	Items    []waiting `json:"items"` // at the first stop
	Refusals []refusal `json:"refusals"`
	Partial  trees     `json:"partial"` // with a leaf for each piece of the text that no part covers
}

type stop struct {
	Before   string        `json:"before"` // some text before the attempt
	Taken    string        `json:"taken"`
	Token    string        `json:"token"` // "" at the end of the text
	After    string        `json:"after"`
	Read     span          `json:"read"`
	At       span          `json:"at"`
	Ends     bool          `json:"ends"`
	Expected []expectation `json:"expected"`
	Total    int           `json:"total"` // of what is expected
}

type expectation struct {
	place        // of the first rule that asks for it; Text is the terminal
	Name  string `json:"name"` // of that rule
	Guard bool   `json:"guard,omitempty"`
}

type waiting struct {
	place
	span
}

type refusal struct {
	place // Text is the validator
	span
	Name    string            `json:"name"`
	Refused string            `json:"refused"`
	Values  map[string]string `json:"values"`
	Error   string            `json:"error,omitempty"`
}

// whyNot is where a text fails, and what of it does parse.
func (r *request) whyNot() (any, error) {
	g := r.Grammar
	v := whyNotView{Root: g.Symbols[g.Root].Name, Search: g.Settings.Search, Stops: []stop{}, Items: []waiting{}, Refusals: []refusal{}, Partial: newTrees()}
	root, err := r.root()
	v.Matches = root != forest.None
	if v.Matches || err != nil {
		return v, err
	}
	report, err := whynot.Locate(r.Session)
	if err != nil {
		return nil, err
	}
	first := report.Stops[0]
	for _, s := range report.Stops {
		v.Stops = append(v.Stops, r.stop(s))
	}
	for _, item := range report.Items[:min(len(report.Items), maxItems)] {
		v.Items = append(v.Items, waiting{r.dotted(item.State), r.span(item.From, first.At)})
	}
	for _, x := range report.Refusals {
		v.Refusals = append(v.Refusals, r.refusal(x))
	}
	err = r.addPartial(&v.Partial, first.From)
	return v, err
}

func (r *request) refusal(x session.Refusal) refusal {
	d, values := whynot.Describe(r.Session, x), map[string]string{}
	for name, value := range d.Values {
		values[name] = clip.Shorten(string(value), maxRule)
	}
	return refusal{place: r.place(x.Rule, d.Validator), span: span{d.Start, d.End}, Name: d.Name, Refused: r.between(x.From, x.To), Values: values, Error: d.Error}
}

func (r *request) stop(s whynot.Stop) stop {
	g, l := r.Grammar, r.Lattice
	next, shown := min(s.At+1, l.Last()), max(s.From, s.At-contextSize)
	before, after := max(shown-contextSize/2, 0), min(next+contextSize, l.Last())
	at := whynot.Offset(r.Session, s.At)
	v := stop{Token: r.between(s.At, next), Read: r.span(s.From, s.At), At: span{at, at}, Ends: s.Ends, Total: len(s.Expected), Expected: []expectation{}}
	if next > s.At {
		v.At = r.span(s.At, next)
		v.After = clip.Shorten(l.Text[l.End[next]:l.End[after]], maxRule)
	}
	v.Before, v.Taken = clip.Shorten(l.Text[l.Start[before]:l.Start[shown]], maxRule), clip.Shorten(l.Text[l.Start[shown]:l.Start[s.At]], 2*maxRule)
	if shown > s.From {
		v.Before, v.Taken = "", "… "+v.Taken
	} else if before > 0 {
		v.Before = "… " + v.Before
	}
	if after < l.Last() {
		v.After += " …"
	}
	for _, e := range s.Expected[:min(len(s.Expected), maxExpected)] {
		name := g.Symbols[g.Rules[e.Rules[0]].LHS].Name
		v.Expected = append(v.Expected, expectation{r.place(e.Rules[0], clip.Shorten(g.Spell(e.Symbol), maxLabel)), name, g.Symbols[e.Symbol].IsGuard()})
	}
	slices.SortStableFunc(v.Expected, func(a, b expectation) int { return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line)) })
	return v
}

func (r *request) addPartial(t *trees, start int32) error {
	parts, err := whynot.Partial(r.Session, start)
	if err != nil {
		return err
	}
	covered := int32(0)
	loose := func(until int32) {
		for _, p := range r.pieces(covered, min(until, covered+maxPieces)) {
			if p.Text != "" {
				t.Parent, t.Name, t.Rule = append(t.Parent, forest.None), append(t.Name, -1), append(t.Rule, -1)
				t.Start, t.End, t.Text = append(t.Start, p.Start), append(t.End, p.End), append(t.Text, p.Text)
			}
		}
	}
	for _, n := range parts {
		from, to := r.Forest.Span(n)
		loose(from)
		tree := forest.Tree{{Ref: n, Rule: forest.None, Parent: forest.None}}
		covered = to
		if n >= 0 {
			tree = r.BestTree(n)
		}
		if len(t.Parent)+len(tree) > maxNodes {
			return nil // The rest of the answer is worth having without the rest of the drawing.
		}
		if err := t.add(r, tree, true); err != nil {
			return err
		}
	}
	loose(r.Lattice.Last())
	return nil
}
