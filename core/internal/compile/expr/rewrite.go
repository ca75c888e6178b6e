package expr

// The last pass before expr's compiler. It puts the calls of cost.go around each
// operand whose size decides the work, and those of mended.go in place of expr's
// own. It comes after the checker and the optimiser, so that neither sees them.

import (
	"reflect"
	"slices"

	"github.com/expr-lang/expr/ast"
)

const sortPasses = 16 // about log n

// What expr's functions do, where that is not to pass once over each argument and make a new value.
var (
	looping = []string{"all", "none", "any", "one", "filter", "map", "find", "findIndex", "findLast", "findLastIndex", "count", "sum", "groupBy", "sortBy", "reduce"}
	copying = []string{"string", "toJSON", "flatten", "median", "fromPairs"}
	walking = []string{"min", "max", "mean", "join"}
	sorting = []string{"sort", "keys", "values", "toPairs"}
	picking = []string{"first", "last", "get", "take", "find", "findLast", "reduce", "min", "max", "sum", "abs"} // they make nothing
)

type rewriter struct {
	steps  int // of one pass over the nodes so far
	bytes  int // of the lists and maps that are spelled out, outside loops
	inLoop bool
	done   map[ast.Node]rewritten // expr shares the middle of a < b < c
}

type rewritten struct {
	node  ast.Node
	steps int
}

// rewrite recurses on the expression's depth, which expr's parser limits.
func (r *rewriter) rewrite(places ...*ast.Node) {
	for _, place := range places {
		if *place == nil {
			continue
		}
		result, seen := r.done[*place]
		if before := r.steps; seen {
			r.steps += result.steps
		} else {
			r.steps++
			result.node = r.replacement(*place)
			result.steps = r.steps - before
			r.done[*place] = result
		}
		*place = result.node
	}
}

func (r *rewriter) rewriteAll(nodes []ast.Node) {
	for i := range nodes {
		r.rewrite(&nodes[i])
	}
}

func (r *rewriter) replacement(node ast.Node) ast.Node {
	switch n := node.(type) {
	case *ast.StringNode:
		r.steps += len(n.Value) / bytesPerStep
	case *ast.UnaryNode:
		r.rewrite(&n.Node)
	case *ast.ChainNode:
		r.rewrite(&n.Node)
	case *ast.PredicateNode:
		r.rewrite(&n.Node)
	case *ast.VariableDeclaratorNode:
		r.rewrite(&n.Value, &n.Expr)
	case *ast.ConditionalNode:
		r.rewrite(&n.Cond, &n.Exp1, &n.Exp2)
	case *ast.SequenceNode:
		r.rewriteAll(n.Nodes)
	case *ast.PairNode:
		r.rewrite(&n.Key, &n.Value)
		n.Key = pay(callRead, n.Key, 1)
	case *ast.ArrayNode:
		r.rewriteAll(n.Nodes)
		return r.spelledOut(n, bytesPerItem*len(n.Nodes))
	case *ast.MapNode:
		r.rewriteAll(n.Pairs)
		return r.spelledOut(n, bytesPerMap+2*bytesPerItem*len(n.Pairs))
	case *ast.MemberNode:
		r.rewrite(&n.Node, &n.Property)
		if _, named := n.Property.(*ast.StringNode); !named && !n.Optional {
			return call(n, own(callIndex), n.Node, n.Property)
		}
		n.Property = pay(callWalk, n.Property, 1)
	case *ast.SliceNode:
		r.rewrite(&n.Node, &n.From, &n.To)
		return call(n, fixed(slice), pay(callRead, n.Node, 1), orNil(n.From), orNil(n.To))
	case *ast.BinaryNode:
		return r.binary(n)
	case *ast.BuiltinNode:
		return r.builtin(n)
	case *ast.CallNode:
		r.rewriteAll(n.Arguments)
		for i, arg := range n.Arguments {
			n.Arguments[i] = pay(callRead, arg, 1)
		}
		return pay(callMade, n, 1)
	}
	return node
}

func (r *rewriter) spelledOut(n ast.Node, bytes int) ast.Node {
	if r.inLoop {
		return pay(callMade, n, 1)
	}
	r.bytes += bytes
	return n
}

func (r *rewriter) binary(n *ast.BinaryNode) ast.Node {
	r.rewrite(&n.Left, &n.Right)
	switch n.Operator {
	case "+":
		return call(n, own(callAdd), n.Left, n.Right)
	case "-":
		return call(n, fixed(subtract), n.Left, n.Right)
	case "*":
		return call(n, fixed(multiply), n.Left, n.Right)
	case "..":
		return pay(callMade, n, 1)
	case "==", "!=", "<", "<=", ">", ">=", "startsWith", "endsWith": // these stop with the smaller side
		if !small(n.Left) {
			n.Right = pay(callWalk, n.Right, 1)
		}
	case "in":
		n.Left = pay(callRead, n.Left, 1)
		if set, ok := n.Right.(*ast.ConstantNode); !ok || set.Type().Kind() != reflect.Map {
			n.Right = pay(callWalk, n.Right, 1)
		}
	case "contains":
		n.Left = pay(callRead, n.Left, 1)
	case "matches":
		pattern, literal := n.Right.(*ast.StringNode)
		if !literal {
			return call(n, own(callMatches), n.Left, n.Right)
		}
		passes := 1 + patternSize(pattern.Value)/2
		r.steps += passes
		n.Left = call(n.Left, own(callRead), n.Left, &ast.ConstantNode{Value: passes})
	}
	return n
}

func (r *rewriter) builtin(n *ast.BuiltinNode) ast.Node {
	if slices.Contains(looping, n.Name) {
		r.loop(n)
	} else {
		r.rewriteAll(n.Arguments)
		for i, arg := range n.Arguments {
			n.Arguments[i] = payForArgument(n.Name, i, arg)
		}
	}
	var node ast.Node = n
	if f := mended[n.Name]; f != nil {
		node = call(n, fixed(f), n.Arguments...)
	} else if n.Name == "string" {
		node = call(n, own(callString), n.Arguments[0], &ast.NilNode{})
	}
	if slices.Contains(picking, n.Name) {
		return node
	}
	return pay(callMade, node, 1)
}

func payForArgument(function string, i int, arg ast.Node) ast.Node {
	switch {
	case slices.Contains(copying, function):
		return pay(callCopy, arg, 1)
	case function == "fromJSON":
		return pay(callCopy, arg, bytesPerMap/bytesPerItem) // as many maps as fit in it
	case slices.Contains(walking, function):
		return pay(callWalk, arg, 1)
	case function == "sort":
		return pay(callWalk, arg, sortPasses)
	case slices.Contains(sorting, function):
		return pay(callRead, arg, sortPasses)
	case function == "uniq", function == "trim" && i > 0:
		return pay(callSquare, arg, 1)
	case function == "concat": // it copies all its arguments before it looks at expr's budget
		return pay(callMade, arg, 1)
	}
	return pay(callRead, arg, 1)
}

// loop has the list pay for a run of the predicate on each item.
func (r *rewriter) loop(n *ast.BuiltinNode) {
	r.rewrite(&n.Arguments[0])
	before, outer := r.steps, r.inLoop
	r.inLoop = true
	r.rewriteAll(n.Arguments[1:])
	r.rewrite(&n.Map)
	r.inLoop = outer
	each := 1 + r.steps - before
	if n.Name == "sortBy" || n.Name == "groupBy" {
		each += sortPasses
		if key, ok := n.Arguments[1].(*ast.PredicateNode); ok {
			key.Node = pay(callWalk, key.Node, sortPasses)
		}
	}
	n.Arguments[0] = call(n.Arguments[0], fixed(items), call(n.Arguments[0], own(callRead), n.Arguments[0], &ast.ConstantNode{Value: each}))
}

// small reports whether a node's size is bounded by the program's own steps. It does
// not go by the checker's types, which can be wrong: reduce([], 1, x) is no number.
func small(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.NilNode, *ast.BoolNode, *ast.IntegerNode, *ast.FloatNode, *ast.StringNode, *ast.UnaryNode:
		return true
	case *ast.BuiltinNode:
		return n.Name == "len"
	}
	return false
}

// pay passes a node's value through one of the machine's functions.
func pay(function string, node ast.Node, times int) ast.Node {
	if small(node) {
		return node
	}
	return call(node, own(function), node, &ast.ConstantNode{Value: times})
}

// call returns a call that stands in for a node.
func call(node, callee ast.Node, args ...ast.Node) ast.Node {
	c := &ast.CallNode{Callee: callee, Arguments: args}
	c.SetNature(*node.Nature())
	c.SetLocation(node.Location())
	return c
}

func own(function string) ast.Node {
	callee := &ast.IdentifierNode{Value: function}
	callee.SetType(reflect.TypeFor[operation]())
	return callee
}

func fixed(function any) ast.Node {
	callee := &ast.ConstantNode{Value: function}
	callee.SetType(reflect.TypeOf(function))
	return callee
}

func orNil(node ast.Node) ast.Node {
	if node == nil {
		return &ast.NilNode{}
	}
	return node
}
