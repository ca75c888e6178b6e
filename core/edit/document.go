// Package edit answers an editor's questions about a grammar's text: what may be
// typed here, what a name means, and which edits fix a problem. It works on
// grammars that do not compile, and never changes a text itself.
//
// [Open] returns a [Document], which has a method for each question. A
// [Workspace] answers those that reach into other grammars. Offsets
// count UTF-16 units, as browsers do. An error is a sentence for the person who asked.
package edit

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/load"
	"github.com/espalier-ide/espalier/core/internal/source/notation"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Document is one version of a grammar's text. It is safe for concurrent use.
//
// The first method that needs to know what a name means reads the text's
// imports, and all later ones share the result. So open a new Document
// when the text or one of its imports changes. Only the methods that may compile
// take a context. Private imports stay unread, since the answers quote imports.
type Document struct {
	name, source string
	opts         core.Options
	file         *syntax.File
	lineEnd      string

	// These are computed when first called.
	header      func() []mention // those outside the rules
	mentions    func() []mention // in source order
	labels      func() map[string]bool
	listedNames func() map[string]bool // by @root, @capture and examples
	ownNames    func() map[string]bool // defined in this text

	names, tables stage
}

// Open parses a grammar's .esp text. A Resolver sees name as the From of its
// imports. It fails only if an option is wrong or the text is over the size limit.
func Open(name, source string, opts core.Options) (*Document, error) {
	if notation.Of(name).Name != notation.ESP {
		name += ".esp"
	}
	source = strings.ToValidUTF8(source, "\uFFFD")
	loader, err := load.NewPublicLoader(context.Background(), opts) // It fetches nothing here.
	if err != nil {
		return nil, err
	}
	read, err := loader.Read(core.Text(name, source))
	if err != nil {
		return nil, err
	}
	file := read.File
	if file.Source != source { // zero bytes made it look like UTF-16
		file = syntax.Parse(source, opts.MaxNesting)
	}
	d := &Document{name: name, source: source, opts: opts, file: file, lineEnd: file.LineEnd()}
	d.names, d.tables = newStage((*load.Loader).Names), newStage((*load.Loader).Tables)
	set := func(roles ...role) func() map[string]bool {
		return sync.OnceValue(func() map[string]bool { return d.namesWith(roles...) })
	}
	d.header, d.mentions = sync.OnceValue(d.listHeader), sync.OnceValue(d.listMentions)
	d.labels, d.listedNames, d.ownNames = set(labelling), set(listing, keying), set(defining)
	return d, nil
}

func (d *Document) lineOf(span syntax.Span) int {
	line, _ := d.file.Position(span.Start)
	return line
}

func (d *Document) hasDirective(keyword string) bool {
	return slices.ContainsFunc(d.file.Directives, func(line syntax.Directive) bool { return line.Keyword == keyword })
}
