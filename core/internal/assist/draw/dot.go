package draw

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/espalier-ide/espalier/core/internal/match/engine/dfa"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/now"
)

// DOT returns the first states of the automaton in Graphviz's language, each
// with its first dotted rules. Unless text is nil, it has only what that uses. If it is not whole, its caption says how much it has.
func DOT(ctx context.Context, p *session.Parser, text *string, written now.Time, states, rules int) (dot string, whole bool, err error) {
	r := &request{Session: p.Acquire(), Params: Params{Now: written}, ctx: ctx}
	defer r.Release()
	traced := text != nil
	if traced {
		r.text = *text
	}
	if err := r.Start(ctx, r.text, session.Options{Now: written}); err != nil {
		return "", false, err
	}
	walked, err := r.newPart(states, traced)
	if err != nil {
		return "", false, err
	}
	worst := anyMove
	if traced {
		worst = usedMove
	}
	walked.join(walked.graph.Start(), []int32{})
	walked.spread(worst, nil)
	v := walked.view(rules)
	if err := r.Meter.Err(); err != nil {
		return "", false, err
	}
	caption := ""
	switch {
	case traced && (len(v.Moves) < len(walked.taken) || v.Last-v.First < v.Positions):
		caption = fmt.Sprintf("%d of the %d states that the text uses at positions %d to %d of %d", len(v.States), v.Used, v.First, v.Last, v.Positions)
	case !traced && !v.Whole:
		if err := r.start(""); err != nil {
			return "", false, err
		}
		total := strconv.Itoa(dfa.NewGraph(r.Grammar, r.Meter).Size())
		if r.Meter.Err() != nil {
			total = "at least " + total
		}
		caption = fmt.Sprintf("%d of %s states", len(v.States), total)
	}
	return v.dot(caption), caption == "", ctx.Err()
}

func (v *automatonView) dot(caption string) string {
	var b strings.Builder
	b.WriteString("digraph automaton {\n  rankdir=LR;\n  node [shape=box, fontname=monospace, fontsize=10];\n  edge [fontname=monospace, fontsize=10];\n")
	if caption != "" {
		fmt.Fprintf(&b, "  label=\"%s\";\n", caption)
	}
	for i, s := range v.States {
		kind, style := "non-kernel", `style="rounded,dashed"`
		if s.Kernel {
			kind, style = "kernel", `style="rounded,filled", fillcolor="#eef3fb"`
		}
		if s.Accepts {
			style += ", peripheries=2"
		}
		label := fmt.Sprintf(`%d: %s\l`, i, kind)
		for _, rule := range s.Rules {
			label += escapeDOT(rule.Text) + `\l`
		}
		if rest := s.Total - len(s.Rules); rest > 0 {
			label += fmt.Sprintf(`… rules not shown: %d\l`, rest)
		}
		if s.More > 0 {
			label += fmt.Sprintf(`… moves not shown: %d\l`, s.More)
		}
		fmt.Fprintf(&b, "  %d [%s, label=\"%s\"];\n", i, style, label)
	}
	for _, m := range v.Moves {
		if m.Symbol == "" {
			fmt.Fprintf(&b, "  %d -> %d [label=\"ε\", style=dashed];\n", m.From, m.To)
		} else {
			fmt.Fprintf(&b, "  %d -> %d [label=\"%s\"];\n", m.From, m.To, escapeDOT(m.Symbol))
		}
	}
	b.WriteString("}\n")
	return b.String()
}

// Graphviz reads escapes such as \N, and entities such as &lt;, in every label.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

func escapeDOT(text string) string {
	return dotEscapes.Replace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text))
}
