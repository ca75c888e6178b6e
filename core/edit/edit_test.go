package edit

import (
	"context"
	"encoding/json"
	"errors"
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

// request takes the cursor from the ‸ in its source.
func request(action, source string) Request {
	before, after, _ := strings.Cut(source, "‸")
	return Request{Action: action, Source: before + after, Offset: len(utf16.Encode([]rune(before)))}
}

// ask returns the answer as the editor gets it.
func ask[T any](t testing.TB, req Request) (answer T) {
	t.Helper()
	result, err := Do(t.Context(), req, options)
	if err != nil {
		t.Fatalf("%+v: %v", req, err)
	}
	data, err := json.Marshal(result)
	if err := errors.Join(err, json.Unmarshal(data, &answer)); err != nil {
		t.Fatal(err)
	}
	return answer
}

func slice(source string, at extent) string {
	return string(utf16.Decode(utf16.Encode([]rune(source))[at.From:at.To]))
}

func apply(t testing.TB, source string, c changes) string {
	t.Helper()
	var b strings.Builder
	end := 0
	for _, edit := range c.Edits {
		if edit.From < end || edit.To < edit.From {
			t.Fatalf("the edits of %q overlap: %+v", source, c.Edits)
		}
		b.WriteString(slice(source, extent{end, edit.From}) + edit.Insert)
		end = edit.To
	}
	return b.String() + slice(source, extent{end, len(utf16.Encode([]rune(source)))})
}

func edited(t testing.TB, req Request) string {
	t.Helper()
	return apply(t, req.Source, ask[changes](t, req))
}

func TestComplete(t *testing.T) {
	const head = "@import units as U\n[Word] = 😀\n"
	for _, c := range []struct{ source, word, has, lacks string }{
		{"[S] = [‸", "", "S Word U.Unit U.Shop Decimal Annotators.Word Break", "Unit text"},
		{"[S] = (a | [n:U.‸Un] [Broken", "U.Un", "U.Unit", ""},
		{"[S] = [Annotators.D‸]", "Annotators.D", "Annotators.Decimal", ""},
		{"[S] = [Missing]\n[Mi‸", "Mi", "Missing U.Unit", "Mi Decimal"},
		{"[S] = [n:Integer] [U.Unit] ![Date] @if(n > le‸", "le", "n Unit text len isodate matches", "Date Integer now"},
		{"[S] = a\n | [my-name:Word] => {\n a: ‸\n}", "", "my_name", "Word"},
		{"[S] = a @‸", "", "if confidence", "mode"},
		{"@to‸", "to", "tokenizer example", "if"},
		{"@tokenizer ‸", "", "nlp space", "search"},
		{"@mode s‸", "s", "search full", ""},
		{"@import std/w‸", "std/w", "std/weight", ""},
		{"@annotator A ‸", "", "list grammar", ""},
		{"[S] = [n:Integer]\n@capture ‸", "", "n S Integer", ""},
		{`@example "a, b" => {S: [1], W‸`, "W", "Word", ""},
	} {
		req := request("complete", head+c.source)
		got := ask[completions](t, req)
		offered := func(label string) bool {
			return slices.ContainsFunc(got.Options, func(o option) bool { return o.Label == label })
		}
		missing := slices.DeleteFunc(strings.Fields(c.has), offered)
		if word := slice(req.Source, got.extent); word != c.word || len(missing) > 0 || slices.ContainsFunc(strings.Fields(c.lacks), offered) {
			t.Errorf("%q: replaces %q, lacks %v: %+v", c.source, word, missing, got.Options)
		}
	}
	for _, source := range []string{"# [‸", "[S] = a # [‸", `[S] = "[‸`, "[S] = `[‸]`", "[S] = k‸", `[S] = a => "t‸`, "[S] = a => x.‸", `@example "{‸`, "[S] = a @confidence(‸", "‸"} {
		if got := ask[completions](t, request("complete", source)); len(got.Options) > 0 {
			t.Errorf("%q: offers %+v", source, got.Options)
		}
	}
	for source, want := range map[string]string{"[S] = [‸": "S]", "[S] = [‸]": ""} {
		if got := ask[completions](t, request("complete", source)).Options[0]; got.Apply != want {
			t.Errorf("%q: applies %+v", source, got)
		}
	}
}

func TestHover(t *testing.T) {
	for source, want := range map[string]tip{
		"[S] = [‸A]\n# One\n# or two.\n[A] = a=>1\n  | b": {Title: "[A]", Text: "One or two.", Code: "[A] = a => 1\n  | b"},
		"@import units\n[S] = [Unit] => Un‸it":            {Title: "[Unit]", Text: "📏 Units of mass. From units.", Code: "[Unit] = [Metric] | lb"},
		"@import units\n[S] = [Sh‸op]":                    {Title: "[Shop]", Text: "From units.", Code: "@annotator Shop list shops"},
		"[S] = ( ‸[Decimal]":                              {Title: "[Decimal]", Text: annotatorDocs["Decimal"]},
		"[S] = [n:Integer] => ‸n":                         {Title: "n", Text: "The label of a child.", Code: "[n:Integer]"},
		"[S] = a @if(len(aft‸er) > 0)":                    {Title: "after", Text: builtinDocs["after"]},
		"[S] = a @i‸f(true)":                              {Title: "@if(expression)", Text: keywordDocs["if"]},
		"@mo‸de search":                                   {Title: "@mode full|search", Text: keywordDocs["mode"]},
		"@mode sea‸rch":                                   {Title: "@mode search", Text: valueDocs["search"]},
		"[S] = k‸g # @mode":                               {},
		"[S] = kg # @mo‸de":                               {},
	} {
		got := ask[tip](t, request("hover", source))
		if got.extent = (extent{}); got != want {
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
		req := request(c.action, c.source)
		got := ask[locations](t, req)
		if c.file == "" {
			got.Source = req.Source
		}
		var lines []int
		for _, l := range got.Locations {
			if lines = append(lines, l.Line); l.File != c.file || slice(got.Source, l.extent) != c.text || !strings.Contains(l.Preview, c.text) {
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
		req := request("rename", c.source)
		req.Name = c.name
		if diff := cmp.Diff(c.want, edited(t, req)); diff != "" {
			t.Error(diff)
		}
	}
	if got := ask[renameable](t, request("rename", "[S] = [my-a] => ‸my_a\n[my-a] = a")); got != (renameable{extent{16, 20}, "my-a"}) {
		t.Errorf("got %+v", got)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ action, source, name, want string }{
		{"rename", "[‸A] = [B]\n[B] = b", "B", "already in use"},
		{"rename", "[‸A] = [Decimal]", "Decimal", "already in use"},
		{"rename", "[‸A] = a", "a b", "cannot be a name"},
		{"rename", "[A] = ‸a", "B", "put the cursor"},
		{"rename", "@import units\n[A] = [‸Unit]", "B", "defined in units"},
		{"rename", "[A] = [‸Decimal]", "B", "cannot be renamed"},
		{"rename", "[A] = [‸a:Word] [b:Word]", "b", "already uses b"},
		{"set", "", "import", "not a setting"},
		{"diagram", "[A] = a", "B", "no rules"},
		{"dance", "", "", "not an editing action"},
	} {
		req := request(c.action, c.source)
		req.Name = c.name
		if _, err := Do(t.Context(), req, options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestFormatEditsOnlyWhatChanges(t *testing.T) {
	req := request("format", "[😀\n[A]=é\n[Long] = b\n\n\n")
	got := ask[changes](t, req)
	if text := apply(t, req.Source, got); text != "[😀\n[A]    = é\n[Long] = b\n" || len(got.Edits) != 2 {
		t.Errorf("got %q by %+v", text, got.Edits)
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
		if got := edited(t, Request{Action: "set", Source: c.source, Name: "tokenizer", Text: c.value}); got != c.want {
			t.Errorf("%q became %q", c.source, got)
		}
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
		if diff := cmp.Diff(c.want, edited(t, Request{Action: c.action, Source: c.source, Text: c.text})); diff != "" {
			t.Error(diff)
		}
	}
}

func TestDiagram(t *testing.T) {
	const source = "@import units as U\n[S] = [u:U.Unit]+ | [Word] @if(true) => 1\n[U.Unit] += \"G\"c\n[T] = (‸"
	req := request("diagram", source)
	if got := ask[diagram](t, req); got.Name != "T" || !slices.Equal(got.Names, []string{"S", "U.Unit", "T"}) {
		t.Errorf("at the cursor: %+v", got)
	}
	req.Offset = 0
	root := ask[diagram](t, req).Rules[0]
	want := node{Kind: "choice", Items: []node{{Kind: "plus", Items: []node{{Kind: "name", Text: "U.Unit", Label: "u"}}}, {Kind: "annotation", Text: "Word"}}}
	if diff := cmp.Diff(want, root.Pattern); diff != "" || root.Value != "1" || len(root.Conditions) != 1 {
		t.Errorf("%+v\n%s", root, diff)
	}
	req.Name = "U.Unit"
	got := ask[diagram](t, req)
	if got.File != "units" || got.Rules[0].Pattern.Items[0].Text != "U.Metric" || slice(req.Source, got.Rules[1].extent) != `[U.Unit] += "G"c` {
		t.Errorf("an imported name: %+v", got)
	}
}

// FuzzDo holds that no text or cursor breaks an action, and that edits can be applied.
func FuzzDo(f *testing.F) {
	for _, c := range fixCases {
		f.Add(c.source, 8, "B")
	}
	f.Add("\uFEFF@import units as U\r\n[S] = [n:U.Unit] `é` @if(n) => {a: let x = 1; x}\r@example \"😀\" => {S: [1]}", 28, "mode")
	f.Fuzz(func(t *testing.T, source string, offset int, name string) {
		source = strings.ToValidUTF8(source, "?")
		for action := range actions {
			answer, _ := Do(t.Context(), Request{Action: action, Source: source, Offset: offset, Name: name, Text: "a"}, options)
			switch answer := answer.(type) {
			case changes:
				apply(t, source, answer)
			case fixList:
				for _, fix := range answer.Fixes {
					apply(t, source, fix.changes)
				}
			}
		}
	})
}
