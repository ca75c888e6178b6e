// Package notation reads and writes the files that hold grammars: .esp text,
// XML documents and bundles, and NLTK's notation.
package notation

import (
	"fmt"
	"path"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/charset"
	"github.com/espalier-ide/espalier/core/internal/syntax"
)

// Document is a grammar, with the files that were packed beside it.
type Document struct {
	File    *syntax.File
	Bundled []Bundled
}

// Bundled answers one SOURCE of one grammar in a bundle.
type Bundled struct {
	From   string // the Name of the Bundled that holds the directive, or "" for the main grammar
	Source string // as the directive wrote it
	List   bool   // a list or an entity table, not a grammar
	Name   string // its extension picks the notation of Data
	Data   []byte
}

// Read reads a grammar in the notation that the extension of name stands for.
// Faults of the grammar are in the file's Problems; an error means that the
// data cannot be read at all.
func Read(name string, data []byte, maxNesting int) (*Document, error) {
	source, err := charset.Decode(data, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	switch strings.ToLower(path.Ext(name)) {
	case ".cfg", ".pcfg":
		return &Document{File: syntax.ParseNLTK(source)}, nil
	}
	return &Document{File: syntax.Parse(source, maxNesting)}, nil
}
