package edit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
)

type library map[string]string

func (l library) Resolve(_ context.Context, ref core.Reference) (core.Resource, error) {
	if text, ok := l[ref.Source]; ok {
		return core.Text(ref.Source, text), nil
	}
	return core.Resource{}, errors.New("not in the library")
}

var options = core.Options{Resolver: library{
	"units":  "# 📏 Units of mass.\n[Unit] = [Metric] | lb\n[Metric] = kg\n@annotator Shop list shops",
	"shops":  "Corner\n",
	"broken": "@mod search\n[B] = b",
}}

func open(t testing.TB, source string) *Document {
	t.Helper()
	return must(Open("", source, options))
}

// openAt takes the cursor from the ‸ in a source.
func openAt(t testing.TB, source string) (d *Document, offset int) {
	t.Helper()
	before, after, _ := strings.Cut(source, "‸")
	return open(t, before+after), len(utf16.Encode([]rune(before)))
}

// ask calls a method at the ‸ in a source.
func ask[T any](t *testing.T, method func(*Document, context.Context, int) (T, error), source string) T {
	t.Helper()
	d, offset := openAt(t, source)
	answer, err := method(d, t.Context(), offset)
	if err != nil {
		t.Fatalf("%q: %v", source, err)
	}
	return answer
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func slice(source string, at Range) string {
	return string(utf16.Decode(utf16.Encode([]rune(strings.Replace(source, "‸", "", 1)))[at.From:at.To]))
}

// apply edits a text as a browser would, and checks that Apply agrees.
func apply(t testing.TB, source string, edits []Edit) string {
	t.Helper()
	units := utf16.Encode([]rune(source))
	end := len(units)
	for _, e := range slices.Backward(edits) {
		if e.To > end || e.To < e.From {
			t.Fatalf("the edits of %q overlap: %+v", source, edits)
		}
		units, end = slices.Replace(units, e.From, e.To, utf16.Encode([]rune(e.Insert))...), e.From
	}
	edited := string(utf16.Decode(units))
	if got := Apply(source, edits); got != edited {
		t.Fatalf("Apply(%q, %+v) = %q, want %q", source, edits, got, edited)
	}
	if got := Apply(source, []Edit{Difference(source, edited)}); got != edited {
		t.Fatalf("the Difference of %q and %q gives %q", source, edited, got)
	}
	return edited
}

func TestComplete(t *testing.T) {
	const head = "@import units as U\n[Word] = 😀\n"
	for _, c := range []struct{ source, word, has, lacks string }{
		{"[S] = [‸", "", "S Word U.Unit U.Shop Decimal Annotators.Word Break", "Unit text"},
		{"[S] = (a | [n:U.‸Un] [Broken", "U.Un", "U.Unit", ""},
		{"[S] = [Annotators.D‸]", "Annotators.D", "Annotators.Decimal", ""},
		{"[S] = [Missing]\n[Mi‸", "Mi", "Missing U.Unit", "Mi Decimal"},
		{"[S] = [n:Integer] [U.Unit] ![Date] @if(n > le‸", "le", "n Unit text now len isodate matches", "Date Integer timezone"},
		{"[S] = a\n | [my-name:Word] => {\n a: ‸\n}", "", "my_name", "Word"},
		{"[S] = (a # first\n  | [x:(b <![Wo‸])])", "Wo", "Word Text", ""},
		{"[S] = [u:(kg | lb)] `(?P<n>a)` [Text]{1,3} <![Date] => ‸", "", "u n Text", "Date"},
		{"@export S W‸", "W", "Word", ""},
		{"@example [W‸", "W", "Word", ""},
		{"[S] = a @‸", "", "if confidence", "mode"},
		{"@to‸", "to", "tokenizer example", "if"},
		{"@tokenizer ‸", "", "nlp space", "search"},
		{"@mode s‸", "s", "search full", ""},
		{"@import std/w‸", "std/w", "std/weight", ""},
		{"@annotator A ‸", "", "list grammar", ""},
		{"[S] = [n:Integer]\n@capture ‸", "", "n S Integer", ""},
		{`@example "a, b" => {S: [1], W‸`, "W", "Word", ""},
	} {
		got := ask(t, (*Document).Complete, head+c.source)
		offered := func(label string) bool {
			return slices.ContainsFunc(got.Options, func(o Completion) bool { return o.Label == label })
		}
		missing := slices.DeleteFunc(strings.Fields(c.has), offered)
		if word := slice(head+c.source, got.Range); word != c.word || len(missing) > 0 || slices.ContainsFunc(strings.Fields(c.lacks), offered) {
			t.Errorf("%q: replaces %q, lacks %v: %+v", c.source, word, missing, got.Options)
		}
	}
	for _, source := range []string{"# [‸", "[S] = a # [‸", `[S] = "[‸`, "[S] = `[‸]`", "[S] = k‸", `[S] = a => "t‸`, "[S] = a => x.‸", `@example "{‸`, "[S] = a @confidence(‸", "‸"} {
		if got := ask(t, (*Document).Complete, source); len(got.Options) > 0 {
			t.Errorf("%q: offers %+v", source, got.Options)
		}
	}
	for source, want := range map[string]string{"[S] = [‸": "S]", "[S] = [‸]": ""} {
		if got := ask(t, (*Document).Complete, source).Options[0]; got.Apply != want {
			t.Errorf("%q: applies %+v", source, got)
		}
	}
}

func TestHover(t *testing.T) {
	for source, want := range map[string]*Tip{
		"[S] = [‸A]\n# One\n# or two.\n[A] = a=>1\n  | b": {Title: "[A]", Text: "One or two.", Code: "[A] = a => 1\n  | b"},
		"@import units\n[S] = [Unit] => Un‸it":            {Title: "[Unit]", Text: "📏 Units of mass. From units.", Code: "[Unit] = [Metric] | lb"},
		"@import units\n[S] = [Sh‸op]":                    {Title: "[Shop]", Text: "From units.", Code: "@annotator Shop list shops"},
		"[S] = ( ‸[Decimal]":                              {Title: "[Decimal]", Text: annotatorDocs["Decimal"]},
		"[S] = [n:Integer] => ‸n":                         {Title: "n", Text: "The label of a child.", Code: "[n:Integer]"},
		"[S] = a @if(len(aft‸er) > 0)":                    {Title: "after", Text: builtinDocs["after"]},
		"[S] = a @i‸f(true)":                              {Title: "@if(expression)", Text: keywordDocs["if"]},
		"@mo‸de search":                                   {Title: "@mode full|search", Text: keywordDocs["mode"]},
		"@mode sea‸rch":                                   {Title: "@mode search", Text: valueDocs["search"]},
		"[S] = k‸g # @mode":                               nil,
		"[S] = kg # @mo‸de":                               nil,
	} {
		got := ask(t, (*Document).Hover, source)
		if got != nil {
			got.Range = Range{}
		}
		if !cmp.Equal(got, want) {
			t.Errorf("%q: got %+v", source, got)
		}
	}
}

func TestDefinitionAndReferences(t *testing.T) {
	const rules = "@import units\n@root S\n[S] = 😀 [A] [n:Unit] => {A: A, b: n.A + n}\n[A] = a\n | b\n[A] = [A] c\n@example \"a\" => {A: [{A: 1}]}"
	at := func(mark string) string { return strings.Replace(rules, strings.Replace(mark, "‸", "", 1), mark, 1) }
	for _, c := range []struct {
		action, source, file, text string
		lines                      []int
	}{
		{"definition", at("😀 [‸A]"), "", "A", []int{4, 6}},
		{"definition", at("n:Un‸it"), "units", "Unit", []int{2}},
		{"definition", at("+ ‸n"), "", "n", []int{3}},
		{"definition", at("un‸its"), "units", "", []int{1}},
		{"definition", "@import std/weight\n[S] = [W‸eight] (", "std/weight", "Weight", nil},
		{"references", at("[‸A] = a"), "", "A", []int{3, 3, 4, 6, 6, 7}},
		{"references", at("[‸n:"), "", "n", []int{3, 3, 3}},
	} {
		method := (*Document).Definition
		if c.action == "references" {
			method = (*Document).References
		}
		got := ask(t, method, c.source)
		if c.file == "" {
			got.Source = c.source
		}
		var lines []int
		for _, l := range got.Locations {
			lines = append(lines, l.Line)
			if l.File != c.file || slice(got.Source, l.Range) != c.text || !strings.Contains(l.Preview, c.text) {
				t.Errorf("%s in %q: %+v", c.action, c.source, l)
			}
		}
		if lines == nil || c.lines != nil && !slices.Equal(lines, c.lines) {
			t.Errorf("%s in %q: lines %v", c.action, c.source, lines)
		}
	}
}

func TestRename(t *testing.T) {
	for _, c := range []struct{ source, name, want string }{
		{"@root [A]\n@capture A as A\n[‸A] = [A] \"😀[A]\" [x:A] @if(A != 'A') => {A: A, x: x.A} # A\n | a\n@example \"A\" => {A: [{A: 1}]}", "New",
			"@root [New]\n@capture New as A\n[New] = [New] \"😀[A]\" [x:New] @if(New != 'A') => {A: New, x: x.A} # A\n | a\n@example \"A\" => {New: [{A: 1}]}"},
		{"[S] = [A] => ‸A\n[A] = (\n@example \"\" => {'A': []}", "my-a", "[S] = [my-a] => my_a\n[my-a] = (\n@example \"\" => {\"my-a\": []}"},
		{"[S] = [A] => text + A\n[‸A] = a", "text", "[S] = [A:text] => text + A\n[text] = a"},
		{"[S] = [A] => A\n | [A] b\n[‸A] = a", "2nd", "[S] = [A:2nd] => A\n | [2nd] b\n[2nd] = a"},
		{"[S] = [A] [B:Integer] => A + B\n[‸A] = a", "B", "[S] = [A:B] [B:Integer] => A + B\n[B] = a"},
		{"[S] = [Word] [Annotators.Word] => Word\n[‸Word] = a", "W", "[S] = [Word:W] [Annotators.Word] => Word\n[W] = a"},
		{"[S] = [‸n:Integer] => n\n | [n:Word] => n", "m", "[S] = [m:Integer] => m\n | [n:Word] => n"},
		{"@capture n\n[S] = [n:Integer] => ‸n\n | [n:Word]", "m", "@capture m\n[S] = [m:Integer] => m\n | [m:Word]"},
		{"@import units as ‸U\n[S] = [U.Unit] [U.x] => Unit\n[U.Unit] += g\n[U.x] = x", "V", "@import units as V\n[S] = [V.Unit] [U.x] => Unit\n[V.Unit] += g\n[U.x] = x"},
		{"@annotator Shop list shops\n[S] = [‸Shop] [Annotators.Shop]", "Store", "@annotator Store list shops\n[S] = [Store] [Annotators.Store]"},
		{"@import units\n[S] = [Unit]\n[‸Unit] = box\n[Unit] += g", "Box", "@import units\n[S] = [Box]\n[Box] = box\n[Unit] += g"},
	} {
		d, offset := openAt(t, c.source)
		if diff := cmp.Diff(c.want, apply(t, d.source, must(d.Rename(t.Context(), offset, c.name)))); diff != "" {
			t.Error(diff)
		}
	}
	if got := ask(t, (*Document).PrepareRename, "[S] = [my-a] => ‸my_a\n[my-a] = a"); got != (Renamable{Range{16, 20}, "my-a"}) {
		t.Errorf("got %+v", got)
	}
}

func TestRenameRefuses(t *testing.T) {
	for _, c := range []struct{ source, name, want string }{
		{"[‸A] = [B]\n[B] = b", "B", "already in use"},
		{"[‸A] = [Decimal]", "Decimal", "already in use"},
		{"[‸A] = a", "a b", "cannot be a name"},
		{"[A] = ‸a", "B", "put the cursor"},
		{"@import units\n[A] = [‸Unit]", "B", "defined in units"},
		{"[A] = [‸Decimal]", "B", "cannot be renamed"},
		{"[A] = [‸a:Word] [b:Word]", "b", "already uses b"},
	} {
		d, offset := openAt(t, c.source)
		if _, err := d.Rename(t.Context(), offset, c.name); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestFormatEditsOnlyWhatChanges(t *testing.T) {
	d := open(t, "[😀\n[A]=é\n[Long] = b\n\n\n")
	edits := d.Format()
	if text := apply(t, d.source, edits); text != "[😀\n[A]    = é\n[Long] = b\n" || len(edits) != 2 {
		t.Errorf("got %q by %+v", text, edits)
	}
}

func TestSet(t *testing.T) {
	for _, c := range []struct{ source, value, want string }{
		{"", "nlp", "@tokenizer nlp\n"},
		{"# About S.\n[S] = a", "nlp", "@tokenizer nlp\n\n# About S.\n[S] = a"},
		{"# Title\n\n[S] = a", "nlp", "# Title\n@tokenizer nlp\n\n[S] = a"},
		{"@mode search # x\r\n[S] = a", "nlp", "@mode search # x\r\n@tokenizer nlp\r\n[S] = a"},
		{"@tokenizer space # x\n@tokenizer\n[S] = a", "nlp", "@tokenizer nlp # x\n[S] = a"},
		{"@tokenizer space\n[S] = a", "", "[S] = a"},
	} {
		if got := apply(t, c.source, must(open(t, c.source).Set("tokenizer", c.value))); got != c.want {
			t.Errorf("%q became %q", c.source, got)
		}
	}
	if _, err := open(t, "").Set("import", ""); err == nil || !strings.Contains(err.Error(), "not a setting") {
		t.Errorf("setting an import: %v", err)
	}
}

func TestExamples(t *testing.T) {
	const weight = "@mode search\n[W] = [n:Decimal] [Unit]\n[Unit] = kg => {z: 'k\"g', 'a b': nil, big: 1e20}\n"
	for _, c := range []struct{ action, source, text, want string }{
		{"example", weight, "1.5 kg\n2kg", weight + "\n" + `@example "1.5 kg\n2kg" => {n: [1.5, 2], Unit: [{z: "k\"g", "a b": nil, big: 100000000000000000000.0}, {z: "k\"g", "a b": nil, big: 100000000000000000000.0}]}` + "\n"},
		{"example", "[S] = [Integer] x => Integer * 2", "2x", "[S] = [Integer] x => Integer * 2\n\n@example \"2x\" => {S: [4], Integer: [2]}\n"},
		{"example", "@capture Word as A/B\n[S] = [Word]\n@reject \"a\" # no\n@reject \"1\"", "a", "@capture Word as A/B\n[S] = [Word]\n@example \"a\" => {\"A/B\": [\"a\"]} # no\n@reject \"1\""},
		{"example", "[S] = [S] a | a", "a a", "[S] = [S] a | a\n\n@example \"a a\" => {S: [\"a a\"]}\n"},
		{"example", "[S] = a", "b", "[S] = a\n\n@example \"b\"\n"},
		{"example", "[S] = (", "b", "[S] = (\n\n@example \"b\"\n"},
		{"reject", "[S] = a\n@example \"a\" # yes\n# end", "b", "[S] = a\n@example \"a\" # yes\n@reject \"b\"\n# end"},
	} {
		d := open(t, c.source)
		edits := d.AddReject(c.text)
		if c.action == "example" {
			edits = must(d.AddExample(t.Context(), c.text))
		}
		if diff := cmp.Diff(c.want, apply(t, c.source, edits)); diff != "" {
			t.Error(diff)
		}
	}
}

// askEverything calls each method at an offset, and returns the answers and errors.
func askEverything(ctx context.Context, d *Document, offset int, name string) (answers []any) {
	note := func(answer any, err error) { answers = append(answers, answer, fmt.Sprint(err)) }
	note(d.Complete(ctx, offset))
	note(d.Hover(ctx, offset))
	note(d.Definition(ctx, offset))
	note(d.References(ctx, offset))
	note(d.PrepareRename(ctx, offset))
	note(d.Rename(ctx, offset, name))
	note(d.Fixes(ctx))
	note(d.AddExample(ctx, "a"))
	note(d.Set(name, "a"))
	return append(answers, d.Format(), d.AddReject("a"))
}

// FuzzDocument holds that no text or cursor breaks a method, and that edits can be applied.
func FuzzDocument(f *testing.F) {
	for _, c := range fixCases {
		f.Add(c.source, 8, "B")
	}
	f.Add("\uFEFF@import units as U\r\n[S] = [n:U.Unit] `é` @if(n) => {a: let x = 1; x}\r@example \"😀\" => {S: [1]}", 28, "mode")
	f.Fuzz(func(t *testing.T, source string, offset int, name string) {
		source, name = strings.ToValidUTF8(source, "?"), strings.ToValidUTF8(name, "?")
		d, err := Open("", source, options)
		if err != nil {
			return
		}
		for _, answer := range askEverything(t.Context(), d, offset, name) {
			switch answer := answer.(type) {
			case []Edit:
				apply(t, source, answer)
			case []Fix:
				for _, fix := range answer {
					apply(t, source, fix.Edits)
				}
			}
		}
	})
}

func TestExportsAndExamplesNameRules(t *testing.T) {
	const rules = "[Pack] = [Unit]\n[Unit] = kg\n"
	for _, line := range []string{"@export Pack Un", "@example [Un", "@reject [Un"} {
		got := must(open(t, rules+line).Complete(t.Context(), len(rules+line)))
		if !slices.ContainsFunc(got.Options, func(o Completion) bool { return o.Label == "Unit" }) {
			t.Errorf("%s: got %+v", line, got)
		}
	}
	for _, line := range []string{"@export Pack Unit", `@example [Unit] "kg"`} {
		tip := must(open(t, rules+line).Hover(t.Context(), len(rules)+strings.Index(line, "Unit")+1))
		if tip == nil || tip.Code != "[Unit] = kg" {
			t.Errorf("%s: got %+v", line, tip)
		}
	}
}
