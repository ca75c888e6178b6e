package expr

// The operator matches.

import (
	"cmp"
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"

	"github.com/espalier-ide/espalier/core/internal/text/rex"
)

const (
	maxPattern          = 20_000 // the size of a pattern, with its repeats written out
	stepsPerPatternByte = 50     // to compile one
)

var errPatternSize = fmt.Errorf("the pattern is too large: with its repeats written out it has over %d parts", maxPattern)

// pattern compiles a pattern that is spelled out. For one that is computed it returns nil.
func (c *compiler) pattern(node ast.Node) func(*Machine, Value) bool {
	source := constantText(node)
	if source == "" {
		return nil
	}
	// Package regexp would try before matches `x$` at each of 64 places.
	test, passes := anchoredTest(source), 1
	if test == nil {
		re, err := regexp.Compile(source)
		if err != nil {
			c.fail(node, "%v", err)
			return nil
		}
		test, passes = floatingTest(re), 1+patternSize(source)/2
	}
	c.steps += passes
	return func(m *Machine, v Value) bool {
		if bytes, ok := v.foreign().([]byte); ok && m.spend(len(bytes)) {
			v = String(string(bytes))
		}
		if !v.isText() && !v.isNil() {
			m.fail("invalid operation: %s matches string", v.Type())
		}
		return v.isText() && m.spend(passes*v.size()) && test(v.text())
	}
}

// matches tests a text against a pattern that is computed.
func (m *Machine) matches(text, pattern string) bool {
	if !m.spend(stepsPerPatternByte * len(pattern)) {
		return false
	}
	size := patternSize(pattern)
	if size > maxPattern {
		m.stop(errPatternSize)
	}
	if !m.spend(size * (stepsPerPatternByte + len(text)/BytesPerStep)) {
		return false
	}
	found, err := regexp.MatchString(pattern, text)
	if err != nil {
		m.stop(err)
	}
	return found
}

// patternSize bounds the states that a match keeps at each character. A faulty pattern has none.
func patternSize(pattern string) int {
	re, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return 0
	}
	return writtenOut(re)
}

// writtenOut recurses on a depth, and returns a size, that regexp/syntax limits.
func writtenOut(re *syntax.Regexp) int {
	if re.Op == syntax.OpLiteral {
		return len(re.Rune)
	}
	size := 0
	for _, sub := range re.Sub {
		size += writtenOut(sub)
	}
	return 1 + size*max(1, re.Min, re.Max)
}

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

// floatingTest returns a test that reads each character once. Package regexp is
// faster only if it can skip to a literal with which every match starts.
func floatingTest(re *regexp.Regexp) func(string) bool {
	if prefix, _ := re.LiteralPrefix(); prefix != "" {
		return re.MatchString
	}
	automaton := sync.OnceValue(func() *rex.DFA { // Neither step can fail, since re has taken both.
		parsed, _ := syntax.Parse(re.String(), syntax.Perl)
		anything := &syntax.Regexp{Op: syntax.OpStar, Sub: []*syntax.Regexp{{Op: syntax.OpAnyChar}}}
		dfa, _ := rex.CompileSyntax(&syntax.Regexp{Op: syntax.OpConcat, Sub: []*syntax.Regexp{anything, parsed}})
		return dfa
	})
	return func(text string) bool { return startsWithMatch(automaton(), text, false) }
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
