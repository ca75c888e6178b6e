package fast

import (
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// maxMoves bounds a grammar's size, since a plan is made by going through a name's moves. It also keeps a word's number within a key.
const maxMoves = 50_000

// Obstacle is why a grammar does not qualify for the fast path.
type Obstacle struct {
	File   string
	Line   int // 0 if the cause is in no one line
	Reason string
}

func (o *Obstacle) String() string {
	if o.Line == 0 {
		return o.Reason
	}
	return fmt.Sprintf("%s:%d: %s", o.File, o.Line, o.Reason)
}

// ObstacleOf returns the first reason why a grammar does not qualify, or nil if it does.
func ObstacleOf(g *grammar.Grammar, tokenizer tokenize.Tokenizer) *Obstacle {
	_, local := tokenize.CutsOf(tokenizer)
	switch {
	case g.Settings.HTML:
		return atDirective(g.Main, "the input is HTML", func(d *syntax.Directive) bool { return d.Keyword == "input" && d.Value.Text == "html" })
	case !local:
		return atDirective(g.Main, "the tokenizer is "+g.Settings.Tokenizer,
			func(d *syntax.Directive) bool {
				return d.Keyword == "tokenizer" && d.Value.Text == g.Settings.Tokenizer
			})
	case len(g.Settings.Skip) > 0:
		return atDirective(g.Main, "the grammar skips comments", func(d *syntax.Directive) bool { return d.Keyword == "skip" })
	case g.HasNested:
		return atDirective(g.Main, "an annotator is a grammar", func(d *syntax.Directive) bool { return d.Grammar })
	case len(g.Moves) > maxMoves || len(g.Terminals) > maxMoves:
		return &Obstacle{File: g.Main.Name, Reason: "the grammar's patterns have more than " + clip.Counted(maxMoves, "part")}
	}
	if r := g.RuleOnCycle(); r != nil {
		return atRule(g, r, "[%s] can repeat without consuming text")
	}
	if r := g.IndirectlyLeftRecursive(); r != nil {
		return atRule(g, r, "[%s] can begin with itself by way of another name, a guard or an empty part")
	}
	for i := range g.Rules {
		if r := &g.Rules[i]; r.Live && (r.Reads(expr.Href) || r.Reads(expr.Within) || r.Reads(expr.Touches)) {
			return atRule(g, r, "[%s] reads the markup of HTML")
		}
	}
	return nil
}

func atRule(g *grammar.Grammar, r *grammar.Rule, format string) *Obstacle {
	return &Obstacle{r.Module.Name, r.Line(), fmt.Sprintf(format, g.Symbols[r.LHS].Name)}
}

// atDirective places a reason at the directive that causes it, unless an option or an import does.
func atDirective(m *grammar.Module, reason string, causes func(*syntax.Directive) bool) *Obstacle {
	o := &Obstacle{File: m.Name, Reason: reason}
	if i := slices.IndexFunc(m.File.Directives, func(d syntax.Directive) bool { return causes(&d) }); i >= 0 {
		o.Line, _ = m.File.Position(m.File.Directives[i].Value.Span.Start)
	}
	return o
}
