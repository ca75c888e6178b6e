package draw

import (
	"cmp"
	"errors"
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
	Matches bool     `json:"matches"`
	Failure *failure `json:"failure,omitempty"` // of a text that the rules match
	Root    string   `json:"root"`
	Search  bool     `json:"search"`

	NeedsNow bool `json:"needs_now"` // the text has no reference time, and would match with one

	// Each list comes with the number of all that there are.
	Stops    []stop    `json:"stops"` // the most promising first
	Attempts int       `json:"attempts"`
	Items    []waiting `json:"items"` // at the first stop
	Waiting  int       `json:"waiting"`
	Refusals []refusal `json:"refusals"`
	Refused  int       `json:"refused"`

	// Partial has a leaf for each piece of the text that no part covers. With Failure, it is the best tree.
	Partial trees `json:"partial"`
	window        // that Partial covers
	Narrow  bool  `json:"narrow"` // its non-terminals are only those of the first stop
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
	place // Text is the expression, as it is written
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
	all, err := r.survey()
	v.Matches = all.total > 0
	if err == nil && all.failed >= 0 {
		err = r.addFailure(&v, all)
	}
	if v.Matches || err != nil {
		return v, err
	}
	report, err := whynot.Locate(r.Session)
	if err != nil {
		return nil, err
	}
	v.NeedsNow = whynot.NeedsNow(r.ctx, r.parser, r.text, r.options())
	first := report.Stops[0]
	v.Attempts, v.Waiting, v.Refused = report.Attempts, len(report.Items), report.Refused
	for _, s := range report.Stops {
		v.Stops = append(v.Stops, r.stop(s))
	}
	for _, item := range report.Items[:min(len(report.Items), maxItems)] {
		v.Items = append(v.Items, waiting{r.dotted(item.State), r.span(item.From, first.At)})
	}
	for _, x := range report.Refusals {
		v.Refusals = append(v.Refusals, r.refusal(x))
	}
	err = r.addPartial(&v, first.From)
	return v, err
}

func (r *request) addFailure(v *whyNotView, all survey) error {
	root, err := r.root(all, all.failed)
	if root == forest.None {
		return err
	}
	tree := r.BestTree(root)
	v.Failure = r.failure(tree)
	if len(tree) > maxNodes {
		return nil
	}
	return v.Partial.add(r, tree, true)
}

func (r *request) refusal(x session.Refusal) refusal {
	d, values := whynot.Describe(r.Session, x), map[string]string{}
	for name, value := range d.Values {
		values[name] = clip.Shorten(string(value), maxText)
	}
	v := refusal{place: r.place(x.Rule, d.Validator), span: span{d.Start, d.End}, Name: d.Name, Refused: r.between(x.From, x.To), Values: values}
	if cause := errors.Unwrap(x.Err); cause != nil {
		v.Error = cause.Error()
	}
	return v
}

func (r *request) stop(s whynot.Stop) stop {
	g, l := r.Grammar, r.Lattice
	token, size := whynot.Next(r.Session, s.At), int32(contextSize)
	if g.Settings.Characters {
		size *= 4
	}
	next, shown := min(token+1, l.Last()), max(s.From, s.At-size)
	before, after := max(shown-size/2, 0), min(next+size, l.Last())
	at := whynot.Offset(r.Session, s.At)
	v := stop{Token: r.between(token, next), Read: r.span(s.From, s.At), At: span{at, at}, Ends: s.Ends, Total: len(s.Expected), Expected: []expectation{}}
	if next > token {
		v.At = r.span(token, next)
		v.After = clip.Shorten(l.Text[l.End[next]:l.End[after]], maxText)
	}
	v.Before, v.Taken = clip.Shorten(l.Text[l.Start[before]:l.Start[shown]], maxText), clip.Shorten(l.Text[l.Start[shown]:l.Start[token]], 2*maxText)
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
		v.Expected = append(v.Expected, expectation{r.place(e.Rules[0], r.spell(e.Symbol)), name, g.Symbols[e.Symbol].IsGuard()})
	}
	slices.SortStableFunc(v.Expected, func(a, b expectation) int { return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line)) })
	return v
}

// addPartial stops where the drawing is full. The rest of the answer is worth having without the rest of it.
func (r *request) addPartial(v *whyNotView, start int32) error {
	parts, all, err := whynot.Partial(r.Session, start)
	if err != nil {
		return err
	}
	t := &v.Partial
	v.Positions, v.Narrow = r.Lattice.Last(), !all
	loose := func(until int32) bool {
		last := min(until, v.Last+int32(maxNodes-len(t.Parent)))
		for _, p := range r.pieces(v.Last, last) {
			if p.Text != "" && !p.Skipped {
				t.Parent, t.Name, t.Rule = append(t.Parent, forest.None), append(t.Name, -1), append(t.Rule, -1)
				t.Start, t.End, t.Text = append(t.Start, p.Start), append(t.End, p.End), append(t.Text, p.Text)
			}
		}
		v.Last = last
		return last == until
	}
	for _, n := range parts {
		from, to := r.Forest.Span(n)
		tree := forest.Tree{{Ref: n, Rule: forest.None, Parent: forest.None}}
		if n >= 0 {
			tree = r.BestTree(n)
		}
		if !loose(from) || len(t.Parent)+len(tree) > maxNodes {
			return nil
		}
		if err := t.add(r, tree, true); err != nil {
			return err
		}
		v.Last = to
	}
	loose(v.Positions)
	return nil
}
