package expr

import (
	"slices"

	"github.com/expr-lang/expr/ast"
)

// Shape is what an expression's text tells about its result. Tables use it to
// name their columns before the first row is parsed.
type Shape struct {
	Keys   []string // it may be a map with some of these keys
	Inputs []string // it may be the value of one of these names, or hold its keys
	Other  bool     // it may be anything else
}

// Shape describes p's result.
func (p *Program) Shape() Shape {
	var s Shape
	s.add(p.tree, nil)
	return s
}

func (s *Shape) add(node ast.Node, lets []*ast.VariableDeclaratorNode) {
	switch n := node.(type) {
	case *ast.NilNode:
	case *ast.MapNode:
		for _, pair := range n.Pairs {
			if key, ok := pair.(*ast.PairNode).Key.(*ast.StringNode); ok {
				s.Keys = append(s.Keys, key.Value)
			} else {
				s.Other = true
			}
		}
	case *ast.IdentifierNode:
		i := slices.IndexFunc(lets, func(let *ast.VariableDeclaratorNode) bool { return let.Name == n.Value })
		if i >= 0 {
			// Without the binding, so that each is followed once however often it is named.
			let := lets[i]
			lets[i] = &ast.VariableDeclaratorNode{Name: let.Name, Value: &ast.NilNode{}}
			s.add(let.Value, lets[:i])
		} else {
			s.Inputs = append(s.Inputs, n.Value)
		}
	case *ast.VariableDeclaratorNode:
		s.add(n.Expr, append(slices.Clip(lets), n))
	case *ast.ConditionalNode:
		s.add(n.Exp1, lets)
		s.add(n.Exp2, lets)
	case *ast.BinaryNode:
		if n.Operator != "??" {
			s.Other = true
			return
		}
		s.add(n.Left, lets)
		s.add(n.Right, lets)
	case *ast.BuiltinNode:
		if n.Name != "merge" {
			s.Other = true
			return
		}
		for _, arg := range n.Arguments {
			s.add(arg, lets)
		}
	default:
		s.Other = true
	}
}
