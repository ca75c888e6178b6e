package edit

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser/lexer"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// words holds the names in an expression, by their use.
type words struct {
	variables, functions []syntax.Word
	keys                 []syntax.Word   // of the outermost map; a span covers its quotes
	bound                map[string]bool // by let
}

func expressions(r *syntax.Rule) []syntax.Word {
	if r.Value.Text == "" {
		return r.Ifs
	}
	return append(slices.Clip(r.Ifs), r.Value)
}

// scanExpression goes by tokens alone, so a half-written expression has its names too.
func scanExpression(text syntax.Word) (found words) {
	tokens, err := lexer.Lex(file.NewSource(text.Text))
	if err != nil {
		return found
	}
	var offsets []int // of each code point
	for i := range text.Text + " " {
		offsets = append(offsets, text.Span.Start+i)
	}
	var open []string
	found.bound = map[string]bool{}
	previous := lexer.Token{}
	for i, t := range tokens[:max(len(tokens)-1, 0)] {
		next := tokens[i+1]
		w := syntax.Word{Text: t.Value, Span: syntax.Span{Start: offsets[t.From], End: offsets[t.To]}}
		startsEntry := previous.Is(lexer.Bracket, "{") || previous.Is(lexer.Operator, ",")
		switch {
		case t.Is(lexer.Bracket, "(", "[", "{"):
			open = append(open, t.Value)
		case t.Is(lexer.Bracket):
			open = open[:max(len(open)-1, 0)]
		case startsEntry && next.Is(lexer.Operator, ":") && len(open) > 0 && open[len(open)-1] == "{":
			if len(open) == 1 {
				found.keys = append(found.keys, w)
			}
		case !t.Is(lexer.Identifier), previous.Is(lexer.Operator, ".", "?."), previous.Is(lexer.Operator, "#") && previous.To == t.From:
		case previous.Is(lexer.Operator, "let"):
			found.bound[t.Value] = true
		case next.Is(lexer.Bracket, "("):
			found.functions = append(found.functions, w)
		case isIdentifier(t.Value) && !found.bound[t.Value]:
			found.variables = append(found.variables, w)
		}
		previous = t
	}
	return found
}

// scope holds the names of one rule.
type scope struct {
	children map[string][]*syntax.Pattern // by their variable
	isChild  map[*syntax.Pattern]bool
	reads    map[string]bool // the variables in its expressions
	spells   map[string]bool // those, and the other words that a variable would clash with
}

// scopeOf returns the scope of one of the document's rules.
func (d *compiled) scopeOf(r *syntax.Rule) *scope {
	s, known := d.scopes.Load(r)
	if !known {
		s, _ = d.scopes.LoadOrStore(r, newScope(r))
	}
	return s.(*scope)
}

func newScope(r *syntax.Rule) *scope {
	s := &scope{map[string][]*syntax.Pattern{}, map[*syntax.Pattern]bool{}, map[string]bool{}, map[string]bool{}}
	for _, child := range children(r) {
		s.children[variableOf(child)], s.isChild[child] = append(s.children[variableOf(child)], child), true
	}
	for _, text := range expressions(r) {
		found := scanExpression(text)
		for _, w := range found.variables {
			s.reads[w.Text], s.spells[w.Text] = true, true
		}
		for _, w := range found.functions {
			s.spells[w.Text] = true
		}
		maps.Copy(s.spells, found.bound)
	}
	return s
}

var keywords = strings.Fields("and contains else endsWith false if in let matches nil not or startsWith true")

func isIdentifierRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func isIdentifier(text string) bool {
	return text != "" && strings.TrimLeftFunc(text, isIdentifierRune) == "" &&
		strings.IndexFunc(text, unicode.IsDigit) != 0 && !slices.Contains(keywords, text)
}
