package core

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/expression"
	"github.com/espalier-ide/espalier/core/internal/grammar"
	"github.com/espalier-ide/espalier/core/internal/lattice"
	"github.com/espalier-ide/espalier/core/internal/locale"
	"github.com/espalier-ide/espalier/core/internal/parser"
	"github.com/espalier-ide/espalier/core/internal/syntax"
)

// The limits on a grammar, unless Options sets others.
const (
	DefaultMaxGrammarBytes = 256 << 20
	DefaultMaxNesting      = syntax.DefaultMaxNesting
	DefaultMaxImportDepth  = 64
)

// Options tunes a compilation. The zero value is ready to use.
type Options struct {
	// These override the directives of the same names.
	Root, Mode, Tokenizer, Locale, Input string

	Resolver Resolver // nil finds only the standard grammars
	Cache    *Cache   // nil keeps nothing for the next compilation

	// Plug-ins, by the names that grammars use. They hide built-in ones.
	Tokenizers map[string]Tokenizer
	Annotators map[string]Annotator
	Functions  map[string]Function

	MaxGrammarBytes, MaxNesting, MaxImportDepth int // 0 means the default
}

// CompileError is the error of Compile for a grammar that has errors.
type CompileError struct {
	Diagnostics []Diagnostic // errors and warnings, in source order
}

// Error lists the errors, one a line.
func (e *CompileError) Error() string {
	var lines []string
	for _, d := range e.Diagnostics {
		if d.Severity == "error" {
			lines = append(lines, d.String())
		}
	}
	return strings.Join(lines, "\n")
}

// String returns "file:line:column: severity: message".
func (d Diagnostic) String() string {
	return fmt.Sprintf("%s:%d:%d: %s: %s", d.File, d.Line, d.Column, d.Severity, d.Message)
}

// Compile compiles a grammar and all that it imports. If they have errors, the
// error is a *CompileError that lists them all. Any other error means that the
// grammar could not be read, an option is wrong, or ctx ended.
func Compile(ctx context.Context, source Resource, opts Options) (*Grammar, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	return newLoader(ctx, opts).compile(source, grammar.Options{Root: opts.Root, Mode: opts.Mode, Tokenizer: opts.Tokenizer, Locale: opts.Locale, Input: opts.Input})
}

// ForHTML returns the grammar with which to parse a text that is known to be
// HTML, such as an .html file. That is g itself if @input or Options.Input says
// how to read texts, and otherwise g as if it had @input html.
func (g *Grammar) ForHTML(ctx context.Context) (*Grammar, error) {
	if g.parser().Grammar().Settings.InputStated {
		return g, nil
	}
	return g.WithInput(ctx, "html")
}

// WithInput returns g as if it had been compiled with that Options.Input. The first
// call compiles it from what g has read already, and later ones return it at once.
func (g *Grammar) WithInput(ctx context.Context, input string) (*Grammar, error) {
	if err := (&Options{Input: input}).check(); err != nil || input == "" {
		return g, err
	}
	o := g.origin()
	o.mu.Lock()
	defer o.mu.Unlock()
	if known := o.byInput[input]; known != nil {
		return known, nil
	}
	l, opts := *o.loader, o.opts
	l.ctx, l.resolved, opts.Input = ctx, maps.Clone(l.resolved), input
	other, err := l.compile(o.source, opts)
	o.byInput[input] = other
	return other, err
}

func (o *Options) check() error {
	if o.Mode != "" && o.Mode != "full" && o.Mode != "search" {
		return fmt.Errorf("%q is not a mode; choose full or search", o.Mode)
	}
	if o.Input != "" && o.Input != "text" && o.Input != "html" {
		return fmt.Errorf("%q is not a kind of input; choose text or html", o.Input)
	}
	if _, ok := o.tokenizer(o.Tokenizer); o.Tokenizer != "" && !ok {
		return fmt.Errorf("%q is not a tokenizer; choose one of %s", o.Tokenizer, strings.Join(lattice.TokenizerNames(), ", "))
	}
	_, err := locale.Parse(o.Locale)
	return err
}

func (o *Options) tokenizer(name string) (lattice.Tokenizer, bool) {
	if t := o.Tokenizers[name]; t != nil {
		return lattice.CustomTokenizer(t), true
	}
	return lattice.BuiltinTokenizer(name)
}

// compile compiles the main grammar, or one that serves as an annotator.
func (l *loader) compile(source Resource, opts grammar.Options) (*Grammar, error) {
	file, err := l.readGrammar(source)
	if err != nil {
		return nil, err
	}
	tables, problems := l.tables(source.Name, file, opts)
	if err := l.ctx.Err(); err != nil {
		return nil, err
	}
	if grammar.HasErrors(problems) {
		return nil, &CompileError{diagnose(source.Name, file, problems)}
	}
	tokenizer, _ := l.opts.tokenizer(tables.Settings.Tokenizer)
	p, err := parser.New(tables, tokenizer, &origin{warnings: problems, loader: l, source: source, opts: opts, byInput: map[string]*Grammar{}})
	if err != nil {
		return nil, &CompileError{diagnose(source.Name, file, []syntax.Problem{{Code: "limit", Message: err.Error()}})}
	}
	return (*Grammar)(p), nil
}

// tables compiles a file with the plug-ins. It returns tables even if there are errors.
func (l *loader) tables(name string, file *syntax.File, opts grammar.Options) (*grammar.Grammar, []syntax.Problem) {
	opts.Loader, opts.MaxImportDepth, opts.Annotators = l, l.opts.MaxImportDepth-len(l.open), l.annotators
	opts.Tokenizers, opts.Functions = slices.Sorted(maps.Keys(l.opts.Tokenizers)), map[string]expression.Function{}
	for name, f := range l.opts.Functions {
		opts.Functions[name] = f
	}
	l.open = append(l.open, name)
	defer func() { l.open = l.open[:len(l.open)-1] }()
	return grammar.Compile(l.ctx, name, file, opts)
}

func diagnose(name string, file *syntax.File, problems []syntax.Problem) []Diagnostic {
	diagnostics := make([]Diagnostic, len(problems))
	for i, p := range problems {
		d := Diagnostic{Severity: "error", Code: p.Code, File: name, Message: p.Message}
		if p.Warning {
			d.Severity = "warning"
		}
		d.Line, d.Column = file.Position(p.Span.Start)
		d.EndLine, d.EndColumn = file.Position(p.Span.End)
		diagnostics[i] = d
	}
	return diagnostics
}
