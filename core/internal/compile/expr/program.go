// Package expr compiles and runs the expr-lang expressions of @if and =>.
// They are pure, and pay a meter for their work as they run.
package expr

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/checker"
	"github.com/expr-lang/expr/compiler"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/optimizer"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/types"
	"github.com/expr-lang/expr/vm"
	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// Program is a compiled expression. It is immutable.
type Program struct {
	Text   string
	Inputs []Name   // the names that it reads, each once
	Keys   []string // the keys of the maps that it spells out, in order

	tree     ast.Node
	code     *vm.Program // nil if the expression is a constant or a bare name
	constant any
	steps    int  // of a run, beside what depends on its values
	bytes    int  // likewise
	custom   bool // it calls a plug-in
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

func compile(text string, scope Scope) (*Program, *Error) {
	tree, err := parser.Parse(text)
	if err != nil {
		return nil, placed(err)
	}
	found := survey{functions: scope.Functions}
	if found.walk(tree.Node); found.err != nil {
		return nil, found.err
	}
	p := &Program{Text: text, Inputs: found.names, Keys: found.keys, tree: tree.Node, custom: found.custom}
	if _, bare := tree.Node.(*ast.IdentifierNode); bare {
		return p, nil
	}
	if err := p.translate(scope); err != nil {
		return nil, placed(err)
	}
	if len(p.Inputs) == 0 && !p.custom {
		if v, err := p.runAlone(foldingSteps); err == nil {
			p.code, p.constant = nil, v
		}
	}
	return p, nil
}

// translate is expr.Compile with one more pass.
func (p *Program) translate(scope Scope) error {
	config := conf.CreateNew()
	for _, option := range options(p.Inputs, scope) {
		option(config)
	}
	tree, err := checker.ParseCheck(p.Text, config)
	if err != nil {
		return err
	}
	if err := optimizer.Optimize(&tree.Node, config); err != nil {
		return err
	}
	r := rewriter{done: map[ast.Node]rewritten{}}
	r.rewrite(&tree.Node)
	p.steps, p.bytes = r.steps, r.bytes
	p.code, err = compiler.Compile(tree, config)
	return err
}

func options(inputs []Name, scope Scope) []expr.Option {
	env := types.Map{}
	for _, in := range inputs {
		env[in.Text] = types.Any
		if b := Lookup(in.Text); b != NotBuiltin && !slices.Contains(scope.Hidden, in.Text) {
			env[in.Text] = builtins[b].typ
		}
	}
	opts := []expr.Option{expr.Env(env), expr.Patch(shortcuts{})}
	for name, f := range functions {
		opts = append(opts, expr.Function(name, f.call))
	}
	for name, f := range scope.Functions {
		opts = append(opts, expr.Function(name, f))
	}
	return opts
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
func (p *Program) Constant() (any, error) { return p.runAlone(constantSteps) }

func (p *Program) runAlone(steps int64) (any, error) {
	var meter work.Meter
	meter.Reset(context.Background(), steps, 4*bytesPerItem*steps)
	return new(Machine).Run(p, nil, &meter)
}

// Machine runs programs. It belongs to one goroutine.
type Machine struct {
	Precision Precision // of the row

	vm    vm.VM
	env   map[string]any
	memo  memo
	meter *work.Meter
	held  int // bytes that the run has allocated
}

// ErrNotFinite is the failure of an expression whose result is infinite or not a number.
var ErrNotFinite = errors.New("the result is not a finite number")

// Run evaluates p. inputs holds a value for each of p.Inputs. At a limit it returns the meter's error.
func (m *Machine) Run(p *Program, inputs []any, meter *work.Meter) (any, error) {
	m.meter, m.held = meter, p.bytes
	if p.code == nil {
		if m.held = 0; len(inputs) == 1 {
			return inputs[0], nil
		}
		return p.constant, nil
	}
	if !meter.Spend(p.steps) {
		return nil, meter.Err()
	}
	if m.env == nil {
		m.env = m.operations()
	}
	for i, in := range p.Inputs {
		m.env[in.Text] = inputs[i]
	}
	v, err := m.vm.Run(p.code, m.env)
	switch {
	case meter.Err() != nil:
		return nil, meter.Err()
	case err != nil:
		return nil, placed(err)
	case !finite(v):
		return nil, ErrNotFinite
	}
	return v, nil
}

// Kept bounds the memory that v, the result of the last run, holds beyond that of the inputs.
func (m *Machine) Kept(v any) int {
	switch v.(type) {
	case nil, bool, int, int64, float64:
		return 0
	}
	return m.held
}
