// Package draw turns trees, charts, automata and the findings of whynot and ambiguity
// into the data that the editor's views draw, and an automaton into DOT. Each kind
// of view has a function here and a module in static/src/views.
//
// Offsets count code points of the text as given. Whatever can be long is cut,
// and says so; whatever can be deep is flat.
package draw

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// viewLimits are lower than a row's, since a view answers within a few seconds.
var viewLimits = work.Limits{MaxSteps: 150_000_000, MaxMemory: 256 << 20}

// Params are the parameters of all views. Each kind reads those that it needs.
type Params struct {
	Match int `json:"match,omitempty"` // which of the text's matches, from 0
	Rank  int `json:"rank,omitempty"`  // which of its trees, or of the rivals at a fork
	Fork  int `json:"fork,omitempty"`

	Used bool  `json:"used,omitempty"` // draw only the states that the text uses
	Set  *int  `json:"set,omitempty"`  // and first those of this Earley set
	Open []int `json:"open,omitempty"`

	Name   string   `json:"name,omitempty"`
	Unfold []string `json:"unfold,omitempty"`
}

// request is one call for a view.
type request struct {
	*session.Session
	Params
	ctx    context.Context
	text   string
	parser *session.Parser
}

var kinds = map[string]func(*request) (any, error){
	"tree":      (*request).tree,
	"names":     (*request).names,
	"fragments": (*request).fragments,
	"why-not":   (*request).whyNot,
	"why-this":  (*request).whyThis,
	"ambiguous": (*request).ambiguous,
	"earley":    (*request).earley,
	"cky":       (*request).cky,
	"bottom-up": (*request).bottomUp,
	"automaton": (*request).automaton,
	"railroad":  (*request).railroad,
}

// Draw returns the data of one kind of view.
func Draw(ctx context.Context, p *session.Parser, kind, text string, params json.RawMessage) (any, error) {
	draw := kinds[kind]
	if draw == nil {
		return nil, fmt.Errorf("%q is not a kind of view", kind)
	}
	r := &request{ctx: ctx, parser: p, text: text}
	if len(params) > 0 {
		if err := json.Unmarshal(params, &r.Params); err != nil {
			return nil, fmt.Errorf("the parameters of the %s view: %w", kind, err)
		}
	}
	r.Session = p.Acquire()
	var result any
	err := r.start(text)
	if err == nil {
		result, err = draw(r)
	}
	if err == nil {
		err = r.Meter.Err()
	}
	r.Release() // Not deferred, so that a plug-in's panic takes the session with it.
	if err != nil {
		return nil, err
	}
	return result, nil
}

func (r *request) start(text string) error {
	return r.Start(r.ctx, text, session.Options{Limits: viewLimits})
}

// span is a piece of the text.
type span struct {
	Start int `json:"start"`
	End   int `json:"end"`
}

func (r *request) span(from, to int32) span {
	start, end := whynot.Span(r.Session, from, to)
	return span{start, end}
}

// between returns the beginning of the text between two positions.
func (r *request) between(from, to int32) string {
	end := r.Lattice.End[to]
	return clip.Shorten(r.Lattice.Text[min(r.Lattice.Start[from], end):end], maxLabel)
}

// place is a line of a grammar, with what to show of it. File is "" for the main grammar.
type place struct {
	File string `json:"file,omitempty"`
	Line int    `json:"line"`
	Text string `json:"text"`
}

// The most characters shown of a text and of a rule.
const (
	maxLabel = 60
	maxRule  = 200
)

func (r *request) place(id int32, text string) place {
	rule := &r.Grammar.Rules[id]
	p := place{Line: rule.Line(), Text: text}
	if rule.Module != r.Grammar.Main {
		p.File = rule.Module.Name
	}
	return p
}

// rule returns a rule as its author wrote it, with its name if that stands on an earlier line.
func (r *request) rule(id int32) place {
	rule := &r.Grammar.Rules[id]
	s := rule.Syntax
	from, to := s.Pattern.Span.Start, max(s.Span.End, s.Pattern.Span.End)
	if rule.Module.File.NLTK {
		return r.place(id, clip.Shorten(strings.Replace(r.Grammar.Dotted(rule.Start), " •", "", 1), maxRule))
	}
	return r.place(id, r.Grammar.Spell(rule.LHS)+" = "+strings.Join(strings.Fields(clip.Shorten(rule.Module.File.Source[from:to], maxRule)), " "))
}

func (r *request) dotted(state int32) place {
	return r.place(r.Grammar.States[state].Rule, dotted(r.Grammar, state))
}

// dotted returns a state as a dotted rule. Of a long one it keeps the name, and what is near the dot.
func dotted(g *grammar.Grammar, state int32) string {
	const before, after = 48, 40
	name, pattern, _ := strings.Cut(g.Dotted(state), " = ")
	left, right, found := strings.Cut(pattern, "•")
	if tail := clip.Tail(left, before); tail != left {
		left = "…" + tail
	}
	if found {
		left += "•" + clip.Shorten(right, after)
	}
	return name + " = " + left
}
