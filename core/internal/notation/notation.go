// Package notation reads and writes the files that hold grammars: .esp text,
// XML documents and bundles, and NLTK's notation.
package notation

import (
	"fmt"
	"path"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/charset"
	"github.com/espalier-ide/espalier/core/internal/syntax"
)

// Document is a grammar, with the files that were packed beside it.
type Document struct {
	File    *syntax.File // of an XML document, its .esp text
	Bundled []Bundled
}

// Bundled answers one SOURCE of one grammar in a bundle. Entries with one Name
// have the same Data.
type Bundled struct {
	From   string // the Name of the Bundled that holds the directive, or "" for the main grammar
	Source string // as the directive wrote it
	List   bool   // a list or an entity table, not a grammar
	Name   string // its extension picks the notation of Data
	Data   []byte
}

// Kind is a notation.
type Kind int

// The notations.
const (
	ESP Kind = iota
	XML
	NLTK
)

// KindOf returns the notation that a file's extension stands for.
func KindOf(name string) Kind {
	switch strings.ToLower(path.Ext(name)) {
	case ".xml":
		return XML
	case ".cfg", ".pcfg":
		return NLTK
	}
	return ESP
}

// Read reads a grammar in the notation that the extension of name stands for.
// Faults of the grammar are in the file's Problems; an error means that the
// data cannot be read at all.
func Read(name string, data []byte, maxNesting int) (*Document, error) {
	if maxNesting <= 0 {
		maxNesting = syntax.DefaultMaxNesting
	}
	doc, err := read(KindOf(name), data, maxNesting)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return doc, nil
}

func read(kind Kind, data []byte, maxNesting int) (*Document, error) {
	if kind == XML {
		return readXML(data, maxNesting)
	}
	source, err := decode(data)
	switch {
	case err != nil:
		return nil, err
	case kind == NLTK:
		return &Document{File: syntax.ParseNLTK(source)}, nil
	}
	return &Document{File: syntax.Parse(source, maxNesting)}, nil
}

// decode returns data as UTF-8. What is UTF-8 already keeps every byte, its byte
// order mark too.
func decode(data []byte) (string, error) {
	source, err := charset.Decode(data, "")
	marked := strings.HasPrefix(string(data[:min(len(data), len(syntax.BOM))]), syntax.BOM)
	if (marked || err != nil) && utf8.Valid(data) {
		return string(data), nil
	}
	return source, err
}
