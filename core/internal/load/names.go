package load

import (
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Names is like Tables, but only reads the imports and tells which name each rule defines. That is far less work.
func (l *Loader) Names(name string, file *syntax.File) (*grammar.Grammar, []syntax.Problem) {
	return l.tables(name, file, grammar.Options{NamesOnly: true})
}
