package convert

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/source/notation"
)

// Notation is a way to write a grammar.
type Notation = notation.Notation

// The names of the notations.
const (
	ESP   = notation.ESP
	XML   = notation.XML
	NLTK  = notation.NLTK
	ABNF  = notation.ABNF
	Regex = notation.Regex
)

// Notations lists the notations that can be read.
func Notations() []Notation { return slices.Clone(notation.All) }

// NotationOf returns the notation that a file's extension stands for, or else .esp.
func NotationOf(filename string) Notation { return notation.Of(filename) }

// Extensions lists the extensions of all the notations' files.
func Extensions() []string { return notation.Extensions() }
