// Package enginetest is what the tests and benchmarks of the engines share.
package enginetest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

// Compile returns the parser of a grammar in .esp notation.
func Compile(tb testing.TB, source string) *session.Parser {
	tb.Helper()
	return Grammar(tb, source).Compiled().Parser
}

// Grammar compiles a grammar in .esp notation.
func Grammar(tb testing.TB, source string) *core.Grammar {
	tb.Helper()
	g, err := core.Compile(tb.Context(), core.Text("test.esp", source), core.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// Visit parses a text with an engine, and calls visit for each match.
func Visit(tb testing.TB, p *session.Parser, e engine.Engine, text string, opts session.Options, visit func(*session.Session, forest.Ref)) error {
	s := p.Acquire()
	defer s.Release()
	if err := s.Start(tb.Context(), text, opts); err != nil {
		return err
	}
	return s.MatchesBy(e, func(root forest.Ref) error {
		visit(s, root)
		return nil
	})
}

// Run parses a text with an engine, and returns the number of matches.
func Run(tb testing.TB, p *session.Parser, e engine.Engine, text string) (matches int) {
	tb.Helper()
	if err := Visit(tb, p, e, text, session.Options{}, func(*session.Session, forest.Ref) { matches++ }); err != nil {
		tb.Fatal(err)
	}
	return matches
}

// Trees parses a text with an engine, and returns a line for each match: its count and its best tree.
func Trees(tb testing.TB, p *session.Parser, e engine.Engine, text string) string {
	tb.Helper()
	var lines []string
	err := Visit(tb, p, e, text, session.Options{}, func(s *session.Session, root forest.Ref) {
		lines = append(lines, fmt.Sprint(s.Forest.Count(root), " ", Bracket(s, s.BestTree(root))))
	})
	if err != nil {
		tb.Fatal(err)
	}
	return strings.Join(lines, "\n")
}

// Bracket writes a tree as "(S (NP n) v)".
func Bracket(s *session.Session, tree forest.Tree) string {
	var text strings.Builder
	var open []int32
	for i, t := range tree {
		for ; len(open) > 0 && open[len(open)-1] != t.Parent; open = open[:len(open)-1] {
			text.WriteByte(')')
		}
		if t.Rule == forest.None {
			start, end := s.Bytes(t.Ref, 0)
			text.WriteString(" " + s.Lattice.Text[start:end])
			continue
		}
		text.WriteString(" (" + s.Grammar.Symbols[s.Forest.Symbol(t.Ref)].Name)
		open = append(open, int32(i))
	}
	return strings.TrimSpace(text.String()) + strings.Repeat(")", len(open))
}

// Terse writes a dotted rule as the papers do: "S→NP•VP".
func Terse(dotted string) string {
	dotted = strings.NewReplacer("[", "", "]", "", `"`, "", " = ", "→").Replace(dotted)
	return strings.NewReplacer(" • ", "•", "• ", "•", " •", "•").Replace(dotted)
}
