package grammar

import (
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// Literal returns the terminal that a literal of m stands for.
func (m *Module) Literal(p *syntax.Pattern) lattice.Terminal {
	return lattice.Terminal{Kind: lattice.Literal, Text: p.Text, Exact: p.Exact || m.exact, Unaccented: m.unaccented}
}

// Annotator returns the declared or built-in annotator that a name stands for in m, where
// [Module.Lookup] finds no non-terminal. It is nil for [Break] and [Text], and knows no plug-ins.
func (m *Module) Annotator(name string) annotate.Source {
	bare := strings.TrimPrefix(name, annotatorPrefix)
	if found := m.lookupWith(map[query]meaning{}, annotatorPrefix+bare); found.annotator != nil {
		return found.annotator
	}
	source, _ := annotate.Builtin(bare)
	return source
}
