// Package notation reads and writes the files that hold grammars: .esp text,
// XML documents and bundles, and NLTK's notation.
package notation

import (
	"bytes"
	"fmt"
	"path"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/source/textfile"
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
	if other := otherNotations[strings.ToLower(path.Ext(name))]; other != "" {
		if _, broken := doc.File.FirstError(); broken {
			return nil, fmt.Errorf("%s: this is %s, which cannot be read; write its rules as .esp, or in NLTK's notation as .cfg", name, other)
		}
	}
	return doc, nil
}

// otherNotations names what files are that would otherwise pass for broken .esp text.
var otherNotations = map[string]string{
	".fcfg": "an NLTK feature grammar", ".g4": "an ANTLR grammar", ".g": "an ANTLR grammar", ".lark": "a Lark grammar",
	".y": "a Yacc grammar", ".yy": "a Yacc grammar", ".ne": "a nearley grammar", ".jsgf": "a JSGF grammar",
	".gram": "a speech grammar", ".grxml": "a speech grammar", ".bnf": "BNF", ".ebnf": "EBNF", ".abnf": "ABNF",
	".peg": "a PEG", ".pegjs": "a PEG", ".peggy": "a PEG", ".pest": "a PEG",
}

func read(kind Kind, data []byte, maxNesting int) (*Document, error) {
	if kind == XML {
		return readXML(data, maxNesting)
	}
	if kind == NLTK && !utf8.Valid(data) && data[0] < 0xFE { // not the mark of UTF-16
		data = mendComments(data)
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
	if utf8.Valid(data) {
		return string(data), nil
	}
	source, err := textfile.Decode(data, "")
	if err != nil {
		return "", fmt.Errorf("%w; save the file as UTF-8, or name its encoding when you import or convert it (espalier convert --encoding)", err)
	}
	return source, nil
}

// nltkComment matches a line of NLTK's notation that has a comment, which is its group.
var nltkComment = regexp.MustCompile(`(?m)^(?:[^#'"\r\n\x00]|'[^'\r\n]*'|"[^"\r\n]*")*(#[^\r\n\x00]*)`)

// mendComments replaces the bytes in comments that are not UTF-8. NLTK's own
// grammars have authors' names there, in Latin-1.
func mendComments(data []byte) (mended []byte) {
	for line := range bytes.Lines(data) {
		done := 0
		if !utf8.Valid(line) { // the pattern is too slow for every line
			for _, at := range nltkComment.FindAllSubmatchIndex(line, -1) {
				mended = append(append(mended, line[done:at[2]]...), bytes.ToValidUTF8(line[at[2]:at[3]], []byte("\uFFFD"))...)
				done = at[3]
			}
		}
		mended = append(mended, line[done:]...)
	}
	return mended
}
