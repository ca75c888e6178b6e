package grammar

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/golden"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// TestGolden compiles the section "grammar", which may import the other sections.
// It dumps the problems and, if none is an error, the tables.
func TestGolden(t *testing.T) {
	golden.Run(t, "testdata/*.txt", func(t *testing.T, c golden.Case) string {
		file := syntax.Parse(c.Section("grammar"), 0)
		g, problems := Compile(t.Context(), "grammar", file, Options{Loader: sections{c: c}, MaxImportDepth: 8})
		var out strings.Builder
		for _, p := range problems {
			line, column := file.Position(p.Span.Start)
			fmt.Fprintf(&out, "%d:%d: %s%s: %s\n", line, column, when(p.Warning, "warning, "), p.Code, p.Message)
		}
		if !HasErrors(problems) {
			dumpSymbols(&out, g)
			dumpRules(&out, g)
		}
		return out.String()
	})
}

// sections is a Loader of imports alone.
type sections struct {
	Loader
	c golden.Case
}

func (s sections) Grammar(_, source string) (string, *syntax.File, error) {
	if s.c.Section(source) == "" {
		return "", nil, errors.New("there is no such section")
	}
	return source, syntax.Parse(s.c.Section(source), 0), nil
}

func (sections) Private(_, source string, _ bool) bool { return source == "private" }

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func dumpSymbols(out *strings.Builder, g *Grammar) {
	for i, s := range g.Symbols {
		if s.Kind == Nonterminal {
			fmt.Fprint(out, g.Spell(int32(i)), when(int32(i) == g.Root, " root"), when(!s.Live, " dead"), when(s.Empty, " empty"),
				when(s.AlwaysEmpty, " always"), when(s.Cyclic, " cyclic"), when(s.RightRecursive, " right-recursive"), "\n")
		}
	}
	for i, symbol := range g.TerminalSymbol {
		fmt.Fprint(out, g.Spell(symbol), when(g.BeginsRoot[i], " begins"), when(g.FillsRoot[i], " fills"), "\n")
	}
	for _, c := range g.Captures {
		fmt.Fprintln(out, "capture", c.Name)
	}
	if len(g.ValueKeys) > 0 {
		fmt.Fprint(out, "keys ", g.ValueKeys, when(g.ValueOther, " or other"), "\n")
	}
}

func dumpRules(out *strings.Builder, g *Grammar) {
	for _, r := range g.Rules {
		if !r.Live {
			continue
		}
		fmt.Fprint(out, "\n", r.Module.Name, ":", r.Line(), when(r.Cost > 0, fmt.Sprintf(" costs %.2f", float64(r.Cost)/(1<<32))),
			when(len(r.SpanChecks) > 0, " checks-span"), when(len(r.ChildChecks) > 0, " checks-children"), when(r.Value != nil, " value"))
		for _, slot := range r.Slots {
			fmt.Fprint(out, " $", slot.Name, when(slot.List, "[]"))
		}
		for state := r.Start; state < r.End; state++ {
			fmt.Fprintf(out, "\n  %d %s%s", state-r.Start, g.Dotted(state), when(g.States[state].Accept, "  accepts"))
			for _, m := range g.Out(state) {
				fmt.Fprintf(out, "  %s→%d", g.Spell(m.Symbol), m.To-r.Start)
			}
		}
		out.WriteString("\n")
	}
}
