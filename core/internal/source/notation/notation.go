// Package notation reads and writes the files that hold grammars: .esp text,
// XML documents and bundles, and NLTK's notation. It also reads ABNF and regular expressions.
package notation

import (
	"bytes"
	"cmp"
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

// Options tunes Read. The zero value is ready to use.
type Options struct {
	Notation   string // its name; "" goes by the file's extension
	MaxNesting int
	Root, Mode string // for a notation that is translated, since it has no directives
}

// Read reads a grammar. Faults of the grammar are in the file's Problems; an error means that the data
// cannot be read at all. For a notation that is translated, any fault is a *syntax.TranslationError.
func Read(name string, data []byte, o Options) (*Document, error) {
	if o.MaxNesting <= 0 {
		o.MaxNesting = syntax.DefaultMaxNesting
	}
	n, known := Named(cmp.Or(o.Notation, Of(name).Name))
	if !known {
		return nil, fmt.Errorf("%q is not a notation", o.Notation)
	}
	doc, err := n.read(data, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if other := unreadable[strings.ToLower(path.Ext(name))]; other != "" && o.Notation == "" {
		if _, broken := doc.File.FirstError(); broken {
			return nil, fmt.Errorf("%s: this is %s, which cannot be read; write its rules as .esp, as .abnf, or in NLTK's notation as .cfg", name, other)
		}
	}
	return doc, nil
}

func (n Notation) read(data []byte, o Options) (*Document, error) {
	if n.Name == XML {
		return readXML(data, o.MaxNesting)
	}
	if n.Name == NLTK && !utf8.Valid(data) && data[0] < 0xFE { // not the mark of UTF-16
		data = mendComments(data)
	}
	source, err := decode(data)
	switch {
	case err != nil:
		return nil, err
	case n.Name == NLTK:
		return &Document{File: syntax.ParseNLTK(source)}, nil
	case n.Translated():
		file, err := n.translate(source, o)
		return &Document{File: file}, err
	}
	return &Document{File: syntax.Parse(source, o.MaxNesting)}, nil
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
