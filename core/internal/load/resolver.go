package load

import (
	"context"

	"github.com/espalier-ide/espalier/core/internal/source/notation"
)

// Resolver finds the grammars, lists and entity tables that a grammar names.
// The standard grammars (std/…) are built in and never reach it.
//
// An error means that there is no such source, and becomes a diagnostic. A
// Resolver that cannot tell, because a server is down for example, returns a *FetchError.
type Resolver interface {
	Resolve(ctx context.Context, ref Reference) (Resource, error)
}

// Reference is a SOURCE as a grammar wrote it.
type Reference struct {
	From   string // the Name of the Resource that holds the directive
	Source string // such as "./units.esp", "weights" or "weights@3"
	List   bool   // a list or an entity table is wanted, not a grammar
}

// Resource is a grammar, a list or an entity table.
type Resource struct {
	// Name shows in diagnostics. Resources with one name are one import. Its
	// extension picks a list's format or a grammar's notation; a grammar
	// with an unknown one is read as .esp. Names such as lex@1, lex@2 and lex@draft
	// are versions of one grammar, which the imports of a draft must not mix.
	Name string

	// Notation names a grammar's notation, such as "abnf", in place of the extension.
	Notation string

	// Revision changes whenever the content does. A Cache reads a resource
	// once for each name and revision; with "" it reads it every time.
	Revision string

	// Size is the length of the content, if known. It lets a grammar past the
	// limit be refused unread.
	Size int64

	// Private marks an import or a list that may be run but not read. A grammar
	// that has one runs only its own root, keeps only the private rules that the
	// root reaches, and generates no sentence from a private list's entries.
	Private bool

	// Read returns the content. Its error ends a compilation as a *FetchError, unless it is fs.ErrNotExist.
	Read func() ([]byte, error)

	confined bool // it comes from a library or a bundle, so it may name no file
	standard bool // it is built in
}

func (r Resource) notation() notation.Notation {
	if n, named := notation.Named(r.Notation); named {
		return n
	}
	return notation.Of(r.Name)
}

// Text returns a Resource that holds content.
func Text(name, content string) Resource {
	return Resource{Name: name, Read: func() ([]byte, error) { return []byte(content), nil }}
}

// Dependency is an import, list or entity table that a grammar needs.
type Dependency struct {
	Reference
	Resource Resource
}
