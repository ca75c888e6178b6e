package load

import (
	"fmt"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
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

func (o *Options) check() error {
	if o.Mode != "" && o.Mode != "full" && o.Mode != "search" {
		return fmt.Errorf("%q is not a mode; choose full or search", o.Mode)
	}
	if o.Input != "" && o.Input != "text" && o.Input != "html" {
		return fmt.Errorf("%q is not a kind of input; choose text or html", o.Input)
	}
	if _, ok := o.tokenizer(o.Tokenizer); o.Tokenizer != "" && !ok {
		return fmt.Errorf("%q is not a tokenizer; choose one of %s", o.Tokenizer, strings.Join(tokenize.Names(), ", "))
	}
	_, err := locale.Parse(o.Locale)
	return err
}

func (o *Options) tokenizer(name string) (tokenize.Tokenizer, bool) {
	if t := o.Tokenizers[name]; t != nil {
		return tokenize.Custom(t), true
	}
	return tokenize.Builtin(name)
}
