package syntax

import (
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// outline is what the editor's page must find in a grammar without the parser.
// static/test/syntax.test.ts compares the page's reading with it.
type outline struct {
	Rules       []string `json:"rules"`
	Pieces      []string `json:"pieces"`
	Expressions []string `json:"expressions"`
	Lists       []string `json:"lists"`
}

// blanksAndComments suits the samples, in whose strings no comment starts.
var blanksAndComments = regexp.MustCompile(`\s|//.*|/\*.*?\*/`)

func outlineOf(f *File) outline {
	o := outline{Rules: make([]string, strings.Count(f.Source, "\n")+1)}
	expression := func(before string, w Word, after string) {
		if w.Text != "" {
			o.Expressions = append(o.Expressions, before+blanksAndComments.ReplaceAllString(w.Text, "")+after)
		}
	}
	for _, r := range f.Rules {
		first, _ := f.Position(r.Span.Start)
		last, _ := f.Position(r.Span.End)
		for line := first; line <= last; line++ {
			o.Rules[line-1] = r.Name.Text
		}
		r.Pattern.Walk(func(p *Pattern) {
			text := f.Source[p.Span.Start:p.Span.End]
			style := map[Kind]string{Name: "typeName", Any: "typeName", Regexp: "regexp", Literal: "word"}[p.Kind]
			if p.Kind == Literal && text[0] == '"' {
				style = "string"
			}
			if style != "" {
				o.Pieces = append(o.Pieces, style+" "+text)
			}
		})
		for _, condition := range r.Ifs {
			expression("@if(", condition, ")")
		}
		expression("=>", r.Value, "")
	}
	for _, e := range f.Examples {
		expression("=>", e.Want, "")
	}
	for _, d := range f.Directives {
		if d.Keyword == "entities" || d.Keyword == "annotator" && !d.Grammar {
			name, _, _ := strings.Cut(d.Value.Text, "@")
			o.Lists = append(o.Lists, name)
		}
	}
	return o
}

func TestOutline(t *testing.T) {
	for _, sample := range []string{"testdata/language", "testdata/corners"} {
		source, err := os.ReadFile(sample + ".esp")
		if err != nil {
			t.Fatal(err)
		}
		f := Parse(string(source), 0)
		if problem, ok := f.FirstError(); ok {
			t.Fatalf("%s: %s", sample, problem.Message)
		}
		var got strings.Builder
		encoder := json.NewEncoder(&got)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", " ")
		if err := encoder.Encode(outlineOf(f)); err != nil {
			t.Fatal(err)
		}
		path := sample + ".outline.json"
		if *update {
			if err := os.WriteFile(path, []byte(got.String()), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		want, _ := os.ReadFile(path) // a missing file differs
		if diff := cmp.Diff(string(want), got.String()); diff != "" {
			t.Errorf("%s differs; if the change is right, run the test with -update\n%s", path, diff)
		}
	}
}
