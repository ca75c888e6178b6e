package expr

// Two idioms of grammars are slow as expr runs them, and are rewritten here.
// Invariant: a rewritten expression has the value that it had before, but for
// text[i], which gets its type here since this is the only pass before the checker.

import (
	"cmp"
	"reflect"
	"regexp/syntax"
	"slices"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"

	"github.com/espalier-ide/espalier/core/internal/text/rex"
)

// shortcuts is an ast.Visitor.
type shortcuts struct{}

func (shortcuts) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.MemberNode:
		// {g: 1, kg: 1000}[Unit] would build its map on every run.
		if table, ok := constantMap(n.Node); ok {
			ast.Patch(&n.Node, &ast.ConstantNode{Value: table})
		}
		// The checker would take a character for a byte, which is a number.
		if isText(n.Node) && !n.Optional {
			ast.Patch(node, &ast.CallNode{Callee: &ast.ConstantNode{Value: character}, Arguments: []ast.Node{n.Node, n.Property}})
		}
	case *ast.BinaryNode:
		// Package regexp would try before matches `x$` at each of 64 places.
		if n.Operator != "matches" || !isText(n.Left) {
			return
		}
		if test := anchoredTest(constantText(n.Right)); test != nil {
			ast.Patch(node, &ast.CallNode{Callee: &ast.ConstantNode{Value: test}, Arguments: []ast.Node{n.Left}})
		}
	}
}

func isText(node ast.Node) bool { return node.Type().Kind() == reflect.String }

// constantText returns the value of a literal or a sum of literals, and otherwise "".
func constantText(node ast.Node) string {
	switch n := node.(type) {
	case *ast.StringNode:
		return n.Value
	case *ast.BinaryNode:
		if n.Operator != "+" {
			break
		}
		if left, right := constantText(n.Left), constantText(n.Right); left != "" && right != "" {
			return left + right
		}
	}
	return ""
}

func constantMap(node ast.Node) (map[string]any, bool) {
	m, ok := node.(*ast.MapNode)
	if !ok {
		return nil, false
	}
	table := make(map[string]any, len(m.Pairs))
	for _, node := range slices.Backward(m.Pairs) { // Of two equal keys, expr keeps the first.
		pair := node.(*ast.PairNode)
		key, ok := pair.Key.(*ast.StringNode)
		if !ok {
			return nil, false
		}
		switch v := pair.Value.(type) {
		case *ast.IntegerNode:
			table[key.Value] = v.Value
		case *ast.FloatNode:
			table[key.Value] = v.Value
		case *ast.StringNode:
			table[key.Value] = v.Value
		default:
			return nil, false
		}
	}
	return table, true
}

// anchoredTest returns a test that reads a text from the end to which pattern
// is tied, and only as far as it must. It returns nil for any other pattern.
func anchoredTest(pattern string) func(string) bool {
	re, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil || re.Op != syntax.OpConcat {
		return nil
	}
	backward := re.Sub[0].Op != syntax.OpBeginText
	if backward {
		if reverse(re); re.Sub[0].Op != syntax.OpBeginText {
			return nil
		}
	}
	dfa, err := rex.CompileSyntax(re)
	if err != nil {
		return nil
	}
	return func(text string) bool { return startsWithMatch(dfa, text, backward) }
}

func startsWithMatch(dfa *rex.DFA, text string, backward bool) bool {
	for state := dfa.Start("", 0); state != nil; {
		var next string
		if backward {
			_, size := utf8.DecodeLastRuneInString(text)
			text, next = text[:len(text)-size], text[len(text)-size:]
		} else {
			_, size := utf8.DecodeRuneInString(text)
			next, text = text[:size], text[size:]
		}
		if accepts := state.Accepts(next, 0); accepts || next == "" {
			return accepts
		}
		state, _, _ = dfa.Run(state, next, 1)
	}
	return false
}

var mirrors = map[syntax.Op]syntax.Op{
	syntax.OpBeginText: syntax.OpEndText, syntax.OpEndText: syntax.OpBeginText,
	syntax.OpBeginLine: syntax.OpEndLine, syntax.OpEndLine: syntax.OpBeginLine,
}

// reverse makes re match its texts backward. It recurses on a depth that regexp/syntax limits.
func reverse(re *syntax.Regexp) {
	switch re.Op {
	case syntax.OpLiteral:
		slices.Reverse(re.Rune)
	case syntax.OpConcat:
		slices.Reverse(re.Sub)
	default:
		re.Op = cmp.Or(mirrors[re.Op], re.Op)
	}
	for _, sub := range re.Sub {
		reverse(sub)
	}
}
