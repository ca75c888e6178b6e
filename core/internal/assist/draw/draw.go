// Package draw turns trees, charts, automata and the findings of whynot and ambiguity
// into the data that the editor's views draw, and an automaton into DOT. Each kind
// of view has a function here and a module in static/src/views.
//
// Offsets count code points of the text as given. Whatever can be long is cut,
// and comes with its true size; whatever can be deep is flat. Names are whole, and
// the page shortens them where it lacks room.
package draw

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/now"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// viewLimits are lower than a row's, since a view answers within a few seconds.
var viewLimits = work.Limits{MaxSteps: 150_000_000, MaxMemory: 256 << 20}

// Params are the parameters of all views. Each kind reads those that it needs.
type Params struct {
	Now now.Time `json:"now,omitzero"` // when the text was written

	Match int `json:"match,omitempty"` // which of the text's matches, from 0
	Rank  int `json:"rank,omitempty"`  // which of its trees, or of the rivals at a fork
	Fork  int `json:"fork,omitempty"`

	// Of the automaton, each but the last two chooses the part to draw.
	Set    *int32  `json:"set,omitempty"`  // an Earley set of the text
	From   []int32 `json:"from,omitzero"`  // the way to a state
	Used   bool    `json:"used,omitempty"` // the states that the text uses
	States int     `json:"states,omitempty"`
	Open   []int   `json:"open,omitempty"`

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
	"size":      (*request).size,
	"finds":     (*request).finds,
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
	if isLimit(r.Meter.Err()) { // Its own message names flags, which do not change these limits.
		err = fmt.Errorf("a diagram may take %d million steps and %d MiB, and this one needs more; try a shorter text", viewLimits.MaxSteps/1e6, viewLimits.MaxMemory>>20)
	}
	r.Release() // Not deferred, so that a plug-in's panic takes the session with it.
	if err != nil {
		return nil, err
	}
	return result, nil
}

func (r *request) options() session.Options { return session.Options{Now: r.Now, Limits: viewLimits} }

func (r *request) start(text string) error { return r.Start(r.ctx, text, r.options()) }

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
	return clip.Shorten(whynot.Between(r.Session, from, to), maxText)
}

func (r *request) spell(symbol int32) string {
	if symbol == r.Grammar.MoreText {
		return "more [Text]"
	}
	return clip.Shorten(r.Grammar.Spell(symbol), whynot.MaxRule)
}

// place is a line of a grammar, with what to show of it. File is "" for the main grammar.
type place struct {
	File string `json:"file,omitempty"`
	Line int    `json:"line"`
	Text string `json:"text"`
}

// maxText is the most characters sent of a value or of a piece of the text.
const maxText = 200

func (r *request) place(id int32, text string) place {
	rule := &r.Grammar.Rules[id]
	p := place{Line: rule.Line(), Text: text}
	if rule.Module != r.Grammar.Main {
		p.File = rule.Module.Name
	}
	return p
}

// rule returns a rule on one line, with its name and its clauses.
func (r *request) rule(id int32) place {
	rule := r.Grammar.Rules[id].Syntax
	text := strings.Join(append([]string{whynot.Production(r.Grammar, id, &rule.Pattern)}, clauses(rule)...), " ")
	r.Meter.Spend(rule.Span.End - rule.Span.Start)
	return r.place(id, clip.Shorten(text, whynot.MaxRule))
}

// dotted returns a state as a dotted rule. Of a very long one it keeps the name, and the words near the dot.
func (r *request) dotted(state int32) place {
	const reach = whynot.MaxRule / 2
	whole := r.Grammar.Dotted(state)
	r.Meter.Spend(len(whole)/8 + 10*min(len(whole), whynot.MaxRule))
	name, pattern, _ := strings.Cut(whole, " = ")
	left, right, found := strings.Cut(pattern, "•")
	if tail := clip.Tail(left, reach); tail != left {
		left = "… " + tail[strings.IndexByte(tail, ' ')+1:]
	}
	if head := clip.Head(right, reach); head != right {
		right = head[:strings.LastIndexByte(head, ' ')+1] + "…"
	}
	if found {
		left += "•" + right
	}
	if round := r.Grammar.Round(state); round != "" {
		left += "  (" + round + ")"
	}
	return r.place(r.Grammar.States[state].Rule, name+" = "+left)
}
