// Package convert writes a grammar in another notation: .esp text, XML, a bundle
// or NLTK's. A grammar's notation is told from its name, as by [core.Compile].
// Of the options, only the limits count unless a function says otherwise; and Root
// and Mode, for ABNF and regular expressions.
package convert

import (
	"cmp"
	"context"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/load"
	"github.com/espalier-ide/espalier/core/internal/source/notation"
	"github.com/espalier-ide/espalier/core/internal/source/oldtext"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// ToESP returns a grammar as .esp text; of a bundle, the main grammar. A grammar in
// another notation than XML must be free of syntax errors, or the error is a *core.CompileError.
func ToESP(grammar core.Resource, opts core.Options) ([]byte, error) {
	doc, err := readAsESP(grammar, opts)
	if err != nil {
		return nil, err
	}
	return []byte(doc.File.Source), nil
}

// ToXML returns a grammar as an XML document. ToESP turns that back into the
// same bytes, whether the grammar has errors or not.
func ToXML(grammar core.Resource, opts core.Options) ([]byte, error) {
	doc, err := readAsESP(grammar, opts)
	if err != nil {
		return nil, err
	}
	return notation.WriteXML(doc, opts.MaxNesting), nil
}

// ToNLTK returns a grammar in NLTK's notation, and a warning for each thing that
// the notation cannot hold. For syntax errors, the error is a *core.CompileError.
func ToNLTK(grammar core.Resource, opts core.Options) (text []byte, lost []core.Diagnostic, err error) {
	doc, err := read(grammar, opts)
	if err == nil {
		err = syntaxErrors(grammar.Name, doc.File)
	}
	switch {
	case err != nil:
		return nil, nil, err
	case doc.File.NLTK:
		return []byte(doc.File.Source), nil, nil
	}
	written, problems := notation.ToNLTK(doc.File)
	return []byte(written), load.Diagnose(grammar.Name, doc.File, problems), nil
}

// Format returns a .esp grammar with its rules aligned, and its meaning and
// comments unchanged. For syntax errors, the error is a *core.CompileError.
func Format(grammar core.Resource, opts core.Options) ([]byte, error) {
	if cmp.Or(grammar.Notation, notation.Of(grammar.Name).Name) != ESP {
		return nil, fmt.Errorf("%s: only .esp text can be formatted; convert the grammar to that first", grammar.Name)
	}
	doc, err := read(grammar, opts)
	if err == nil {
		err = syntaxErrors(grammar.Name, doc.File)
	}
	if err != nil {
		return nil, err
	}
	return []byte(syntax.Format(doc.File)), nil
}

func read(grammar core.Resource, opts core.Options) (*notation.Document, error) {
	loader, err := load.NewPublicLoader(context.Background(), opts)
	if err != nil {
		return nil, err
	}
	return loader.ReadAs(grammar, opts.Root, opts.Mode)
}

func readAsESP(grammar core.Resource, opts core.Options) (*notation.Document, error) {
	doc, err := read(grammar, opts)
	if err != nil || !doc.File.NLTK {
		return doc, err
	}
	if err := syntaxErrors(grammar.Name, doc.File); err != nil {
		return nil, err
	}
	return &notation.Document{File: syntax.Parse(notation.FromNLTK(doc.File), opts.MaxNesting)}, nil
}

func syntaxErrors(name string, file *syntax.File) error {
	if _, broken := file.FirstError(); broken {
		return &core.CompileError{Diagnostics: load.Diagnose(name, file, file.Problems)}
	}
	return nil
}

// OldTextToUTF8 converts a file as the release c180171 read it: from the named
// encoding, or else from the one that it detected. It is for what that release stored.
func OldTextToUTF8(data []byte, encoding string) ([]byte, error) {
	return oldtext.ToUTF8(data, encoding)
}

// UpgradeESP respells a grammar that the release c180171 stored as text, so that it keeps its meaning.
func UpgradeESP(source string) string { return syntax.Upgrade(source) }
