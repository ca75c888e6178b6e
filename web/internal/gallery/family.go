package gallery

import (
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/convert"
)

// BaseOf returns the example that a SOURCE such as ./lex.esp names.
func BaseOf(source string) (Example, bool) {
	file, isPath := strings.CutPrefix(source, "./")
	name, isGrammar := strings.CutSuffix(file, ".esp")
	return Example{Name: name}, isPath && isGrammar
}

// Bases returns the grammars that an example imports from beside it, each after its own bases. They have no card.
func (e Example) Bases() (bases []Example) {
	for _, ref := range convert.References(e.Source()) {
		base, ok := BaseOf(ref.Source)
		if !ok {
			continue
		}
		for _, next := range append(base.Bases(), base) {
			if !slices.ContainsFunc(bases, func(known Example) bool { return known.Name == next.Name }) {
				bases = append(bases, next)
			}
		}
	}
	return bases
}
