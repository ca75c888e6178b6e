// Package inspect lets core's public subpackages use the steps of a compilation
// one by one, without core exporting them. Package core fills in the functions
// as it loads; its types, which cannot be imported here, pass as any.
package inspect

import (
	"context"

	"github.com/espalier-ide/espalier/core/internal/grammar"
	"github.com/espalier-ide/espalier/core/internal/notation"
	"github.com/espalier-ide/espalier/core/internal/syntax"
)

// Compilation reads grammars under one set of options.
type Compilation interface {
	grammar.Loader

	// Read reads a core.Resource, within the limits.
	Read(resource any) (*notation.Document, error)

	// Tables returns what grammar.Compile makes of a file, errors or not.
	Tables(name string, file *syntax.File) (*grammar.Grammar, []syntax.Problem)
}

var (
	// Start begins a compilation with a core.Options.
	Start func(ctx context.Context, options any) (Compilation, error)

	// Diagnose returns problems as a []core.Diagnostic.
	Diagnose func(name string, file *syntax.File, problems []syntax.Problem) any
)
