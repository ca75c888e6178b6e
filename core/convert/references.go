package convert

import "github.com/espalier-ide/espalier/core/internal/source/syntax"

// Reference is a SOURCE that one of a grammar's directives names.
type Reference struct {
	Source     string
	List       bool // a list or an entity table, not a grammar
	Start, End int  // the bytes of the grammar's text that spell it
}

// References returns what an .esp grammar imports and annotates with, in order.
// It looks nothing up, and reads past syntax errors.
func References(source string) []Reference {
	var all []Reference
	for _, d := range syntax.Parse(source, syntax.DefaultMaxNesting).Directives {
		if d.Keyword == "import" || d.Keyword == "annotator" || d.Keyword == "entities" {
			list := d.Keyword != "import" && !d.Grammar
			all = append(all, Reference{d.Value.Text, list, d.Value.Span.Start, d.Value.Span.End})
		}
	}
	return all
}

// Relink returns an .esp grammar in which each SOURCE is what link gives for it.
// All else stays as it was, byte for byte.
func Relink(source string, link func(Reference) (string, error)) (string, error) {
	var out []byte
	done := 0
	for _, ref := range References(source) {
		to, err := link(ref)
		if err != nil {
			return "", err
		}
		if to != ref.Source {
			out = append(append(out, source[done:ref.Start]...), syntax.Operand(to)...)
			done = ref.End
		}
	}
	return string(out) + source[done:], nil
}
