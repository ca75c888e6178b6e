// Package expr compiles and runs the expr-lang expressions of @if and =>.
// expr-lang parses and checks them, and this package compiles them to Go closures
// over small Values. They are pure, and pay a meter for their work as they run.
package expr

import (
	"context"
	"errors"
	"hash/crc32"
	"reflect"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/builtin"
	"github.com/expr-lang/expr/checker"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/types"
	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// Program is a compiled expression. It is immutable.
type Program struct {
	Text   string
	Inputs []Name   // the names that it reads, each once
	Keys   []string // the keys of the maps that it spells out, in order
	Mark   uint64   // three bits that its text picks; see Machine.TakeRan

	// Places is set if the expression is nothing but a map of its inputs, each once. It has the slot of each. See Machine.Record.
	Places []int
	shape  shape

	tree     ast.Node
	code     code // nil if the expression is a constant or a bare name
	constant Value
	steps    int // of a run, beside what depends on its values
	locals   int // the slots that its lets need
}

// Name is a name that an expression reads.
type Name struct {
	Text   string
	Offset int // of its first use, in code points
}

// Error is a fault in an expression's text.
type Error struct {
	Offset  int // in code points
	Message string
}

func (e *Error) Error() string { return e.Message }

// Scope is what an expression's meaning depends on, besides its text.
type Scope struct {
	Hidden    []string // built-in names that a child hides
	Functions map[string]Function
}

// programs spares an editor from compiling unchanged lines on each keystroke.
var programs, _ = lru.New[string, *Program](8192)

// Compile compiles text. Any name is accepted: the caller checks Inputs.
func Compile(text string, scope Scope) (*Program, *Error) {
	if len(scope.Functions) > 0 {
		return compile(text, scope)
	}
	key := text
	if len(scope.Hidden) > 0 {
		key += "\x00" + strings.Join(scope.Hidden, " ")
	}
	if p, ok := programs.Get(key); ok {
		return p, nil
	}
	// The text is a piece of a whole grammar, which the cache must not keep alive.
	p, err := compile(strings.Clone(text), scope)
	if err == nil {
		programs.Add(strings.Clone(key), p)
	}
	return p, err
}

func markOf(text string) uint64 {
	h := crc32.ChecksumIEEE([]byte(text))
	return 1<<(h&63) | 1<<(h>>6&63) | 1<<(h>>12&63)
}

func compile(text string, scope Scope) (*Program, *Error) {
	tree, err := parser.Parse(text)
	if err != nil {
		return nil, placed(err)
	}
	found := survey{functions: scope.Functions}
	if found.walk(tree.Node); found.err != nil {
		return nil, found.err
	}
	p := &Program{Text: text, Inputs: found.names, Keys: found.keys, Mark: markOf(text), tree: tree.Node}
	if _, bare := tree.Node.(*ast.IdentifierNode); bare {
		return p, nil
	}
	checked, err := checker.ParseCheck(text, configure(p.Inputs, found.called, scope))
	if err != nil {
		return nil, placed(err)
	}
	c := compiler{inputs: p.Inputs, plugins: scope.Functions}
	p.code = c.compile(checked.Node)
	p.steps, p.locals = c.steps, c.locals
	if c.err != nil {
		return nil, c.err
	}
	p.findRecord()
	if len(p.Inputs) == 0 && !c.impure {
		if v, err := p.runAlone(foldingSteps); err == nil {
			p.code, p.constant = nil, v
		}
	}
	return p, nil
}

// configure tells the checker which names exist. One of our functions that is not called does not, so that let may use its name.
func configure(inputs []Name, called []string, scope Scope) *conf.Config {
	env := types.Map{}
	for _, in := range inputs {
		env[in.Text] = types.Any
		if b := Lookup(in.Text); b != NotBuiltin && !slices.Contains(scope.Hidden, in.Text) {
			env[in.Text] = builtins[b].typ
		}
	}
	config := conf.CreateNew()
	config.WithEnv(env)
	config.Visitors = []ast.Visitor{characterTyper{}}
	for name := range functions {
		if _, replaces := builtin.Index[name]; replaces || slices.Contains(called, name) {
			config.Functions[name] = &builtin.Function{Name: name}
		}
	}
	for name := range scope.Functions {
		config.Functions[name] = &builtin.Function{Name: name}
	}
	return config
}

// characterTyper shows text[i] to the checker as a call that returns a text, since expr has no such indexing.
type characterTyper struct{}

func (characterTyper) Visit(node *ast.Node) {
	if n, ok := (*node).(*ast.MemberNode); ok && n.Node.Type().Kind() == reflect.String && !n.Optional {
		signature := &ast.ConstantNode{Value: (func(string, any) string)(nil)}
		ast.Patch(node, &ast.CallNode{Callee: signature, Arguments: []ast.Node{n.Node, n.Property}})
	}
}

func placed(err error) *Error {
	if e, ok := errors.AsType[*file.Error](err); ok {
		return &Error{Offset: e.From, Message: e.Message}
	}
	return &Error{Message: err.Error()}
}

// CanFail reports whether p computes anything: it is neither a constant nor a bare name.
func (p *Program) CanFail() bool { return p.code != nil }

// The work that an expression may do outside a parse. One that needs more than
// foldingSteps is not made a constant, so that compiling stays quick.
const (
	foldingSteps  = 2_000
	constantSteps = 1_000_000
)

// Constant evaluates a program that has no inputs.
func (p *Program) Constant() (Value, error) { return p.runAlone(constantSteps) }

// RunAlone evaluates a program outside a parse, if that takes little work.
func (p *Program) RunAlone(inputs ...Value) (Value, error) {
	return p.runAlone(foldingSteps, inputs...)
}

func (p *Program) runAlone(steps int64, inputs ...Value) (Value, error) {
	var meter work.Meter
	meter.Reset(context.Background(), steps, 4*bytesPerItem*steps)
	return new(Machine).Run(p, inputs, &meter)
}
