package edit

import (
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// The standard grammars bring many examples, which tell whether an edit kept their meaning.
func TestStandardGrammarsSurviveEdits(t *testing.T) {
	const renamed = 12 // names of each grammar, spread over it
	for _, name := range core.Standards() {
		resource, _ := core.Standard(name)
		data, err := resource.Read()
		if err != nil {
			t.Fatal(err)
		}
		source := string(data)
		count := len(syntax.Parse(source, 0).Rules)
		for i := 0; i < count; i += count/renamed + 1 {
			if rule := syntax.Parse(source, 0).Rules[i]; !rule.Extend {
				at := (&ruler{text: source}).at(rule.Name.Span.Start)
				source = apply(t, source, must(open(t, source).Rename(t.Context(), at, "new-"+rule.Name.Text)))
			}
		}
		g, err := core.Compile(t.Context(), core.Text(name+" edited", apply(t, source, open(t, source).Format())), core.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, result := range g.Test(t.Context(), core.ParseOptions{}) {
			if result.Failure != "" {
				t.Errorf("%s: %q %s", name, result.Text, result.Failure)
			}
		}
	}
}
