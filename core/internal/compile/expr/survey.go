package expr

import (
	"fmt"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/rex"
)

// maxRange is the most numbers that a range a..b may hold.
const maxRange = 10_000

// maxNodes bounds an expression as the checker and the compiler see it. They go twice
// over the b of a < b < c and the a of a ?: b, so nesting these doubles it.
const maxNodes = 50_000

// impure lists the functions of expr that read the clock or the machine's zones.
var impure = []string{"now", "date", "duration", "timezone"}

// survey reads an expression once: for its free names, and for what is forbidden.
type survey struct {
	functions map[string]Function
	bound     []string // by let
	inLoop    bool
	nodes     int

	names  []Name
	called []string // those of functions
	keys   []string
	err    *Error
}

func (s *survey) fail(n ast.Node, format string, args ...any) {
	if s.err == nil {
		s.err = &Error{Offset: n.Location().From, Message: fmt.Sprintf(format, args...)}
	}
}

// walk recurses on the expression's depth, which expr's parser limits.
func (s *survey) walk(nodes ...ast.Node) {
	for _, node := range nodes {
		if node == nil {
			continue
		}
		if s.nodes++; s.nodes > maxNodes {
			s.fail(node, "the expression is too large; name its parts with let")
			return
		}
		switch n := node.(type) {
		case *ast.IdentifierNode:
			s.read(n)
		case *ast.VariableDeclaratorNode:
			s.walk(n.Value)
			s.bound = append(s.bound, n.Name)
			s.walk(n.Expr)
			s.bound = s.bound[:len(s.bound)-1]
		case *ast.PredicateNode:
			s.loop(n)
		case *ast.BuiltinNode:
			s.builtin(n)
		case *ast.CallNode:
			s.call(n)
		case *ast.BinaryNode:
			s.binary(n)
		case *ast.UnaryNode:
			s.walk(n.Node)
		case *ast.ChainNode:
			s.walk(n.Node)
		case *ast.MemberNode:
			s.walk(n.Node, n.Property)
		case *ast.SliceNode:
			s.walk(n.Node, n.From, n.To)
		case *ast.ConditionalNode:
			s.walk(n.Cond, n.Exp1, n.Exp2)
		case *ast.SequenceNode:
			s.walk(n.Nodes...)
		case *ast.ArrayNode:
			s.walk(n.Nodes...)
		case *ast.MapNode:
			s.walk(n.Pairs...)
		case *ast.PairNode:
			if key, ok := n.Key.(*ast.StringNode); ok {
				s.keys = append(s.keys, key.Value)
			}
			s.walk(n.Key, n.Value)
		}
	}
}

func (s *survey) read(n *ast.IdentifierNode) {
	known := func(name Name) bool { return name.Text == n.Value }
	if !slices.Contains(s.bound, n.Value) && !slices.ContainsFunc(s.names, known) {
		s.names = append(s.names, Name{Text: n.Value, Offset: n.Location().From})
	}
}

func (s *survey) loop(n *ast.PredicateNode) {
	if s.inLoop {
		s.fail(n, "a loop inside a loop has no bound on its time; compute the inner one in a rule of its own")
	}
	s.inLoop = true
	s.walk(n.Node)
	s.inLoop = false
}

func (s *survey) builtin(n *ast.BuiltinNode) {
	if slices.Contains(impure, n.Name) {
		s.fail(n, "%s() is not available, since results may not depend on the clock; isodate(y, m, d) makes a date, and now without brackets is the row's reference time", n.Name)
	}
	s.walk(n.Arguments...)
}

func (s *survey) call(n *ast.CallNode) {
	s.walk(n.Arguments...)
	callee, named := n.Callee.(*ast.IdentifierNode)
	switch {
	case !named:
		s.fail(n, "values have no methods; call a function, as in upper(text)")
	case s.functions[callee.Value] != nil:
	case Lookup(callee.Value) == Within || Lookup(callee.Value) == Touches:
		s.read(callee)
	case functions[callee.Value].call == nil:
		hint := ""
		if near := syntax.Nearest(callee.Value, FunctionNames()); near != "" {
			hint = fmt.Sprintf("; did you mean %s()?", near)
		}
		s.fail(callee, "%s() is not a function%s", callee.Value, hint)
	default:
		s.called = append(s.called, callee.Value)
		s.constantArguments(callee.Value, n.Arguments)
	}
}

// constantArguments reports a faulty pattern or format that is spelled out, before any row meets it.
func (s *survey) constantArguments(function string, args []ast.Node) {
	if len(args) < 2 || constantText(args[1]) == "" {
		return
	}
	var err error
	switch function {
	case "parsedate":
		_, err = isoLayout(constantText(args[1]))
	case "regexreplace":
		var re *rex.Preferred
		if re, err = replacer(constantText(args[1])); err == nil {
			err = checkGroups(re, constantText(args[len(args)-1]))
		}
	}
	if err != nil {
		s.fail(args[1], "%v", err)
	}
}

func (s *survey) binary(n *ast.BinaryNode) {
	s.walk(n.Left, n.Right)
	switch n.Operator {
	case "%":
		_, constant := integer(n.Left)
		if divisor, ok := integer(n.Right); constant && ok && divisor == 0 {
			s.fail(n, "%v", errModuloZero)
		}
	case "matches":
		if s.err == nil && patternSize(constantText(n.Right)) > maxPattern {
			s.fail(n.Right, "%v", errPatternSize)
		}
	case "..":
		s.span(n)
	}
}

func (s *survey) span(n *ast.BinaryNode) {
	from, ok := integer(n.Left)
	to, ok2 := integer(n.Right)
	if !ok || !ok2 || float64(to)-float64(from) >= maxRange {
		s.fail(n, "a range needs whole numbers as its ends, and may hold at most %d; compare with <= instead", maxRange)
	}
}

func integer(node ast.Node) (int, bool) {
	switch n := node.(type) {
	case *ast.IntegerNode:
		return n.Value, true
	case *ast.UnaryNode:
		v, ok := integer(n.Node)
		return -v, ok && n.Operator == "-"
	}
	return 0, false
}
