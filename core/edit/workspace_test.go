package edit

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// shelf is a library of drafts ("lex") and versions ("lex@1"). A draft that starts with
// "# locked" cannot be edited.
type shelf map[string]string

func (s shelf) latest(name string) (n int) {
	for s[fmt.Sprint(name, "@", n+1)] != "" {
		n++
	}
	return n
}

func (s shelf) Resolve(_ context.Context, ref core.Reference) (core.Resource, error) {
	name := ref.Source
	if ref.List {
		return core.Text(name, "Corner\n"), nil
	} else if !strings.Contains(name, "@") {
		name = fmt.Sprint(name, "@", s.latest(name))
	}
	if text, ok := s[strings.TrimSuffix(name, draftSuffix)]; ok {
		return core.Text(name, text), nil
	}
	return core.Resource{}, errors.New("not in the library")
}

func (s shelf) Draft(_ context.Context, name string) (*Draft, error) {
	if text, ok := s[name]; ok {
		return &Draft{Name: name, Source: text, Editable: !strings.HasPrefix(text, "# locked"), Latest: s.latest(name)}, nil
	}
	return nil, nil
}

func (s shelf) Dependents(_ context.Context, name string) ([]string, int, error) {
	queue := []string{name}
	for i := 0; i < len(queue); i++ {
		for _, other := range slices.Sorted(maps.Keys(s)) {
			if !isVersion(other) && strings.Contains(s[other], "@import "+queue[i]) && !slices.Contains(queue, other) {
				queue = append(queue, other)
			}
		}
	}
	return queue[1:], 0, nil
}

func (s shelf) Texts(string) corpus.Source { return corpus.From(nil) }

// at opens the text that has a cursor ‸ or a selection «…», and takes those marks out.
func (s shelf) at(t testing.TB) (w Workspace, selection Range) {
	t.Helper()
	units := func(text string) int { return len(utf16.Encode([]rune(text))) }
	for name, text := range s {
		before, rest, marked := strings.Cut(strings.Replace(text, "‸", "«»", 1), "«")
		if inside, after, _ := strings.Cut(rest, "»"); marked {
			s[name] = before + inside + after
			return Workspace{Document: must(Open(name, s[name], core.Options{Resolver: s})), Library: s}, Range{units(before), units(before + inside)}
		}
	}
	t.Fatal("no text has a cursor")
	return w, selection
}

// expect checks a plan's new texts, or with the key "" its refusal.
func (s shelf) expect(t *testing.T, plan Plan, err error, want shelf) {
	t.Helper()
	if refusal := want[""]; refusal != "" || err != nil {
		if err == nil || refusal == "" || !strings.Contains(err.Error(), refusal) {
			t.Errorf("%q: got the error %v, want %q", s, err, refusal)
		}
		return
	}
	got := shelf{}
	for _, c := range plan.Changes {
		got[c.Grammar] = apply(t, s[c.Grammar], c.Edits)
		if got[c.Grammar] != c.Source || len(c.Hunks) == 0 {
			t.Errorf("the edits give %q, and the change is %+v", got[c.Grammar], c)
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func places(found Locations) string {
	var all []string
	for _, l := range found.Locations {
		all = append(all, fmt.Sprintf("%s:%d", l.File, l.Line))
	}
	return strings.Join(all, " ")
}

func TestDefinitionLeadsToWhereANameIsWorkedOn(t *testing.T) {
	for source, want := range map[string]string{
		"@import lex\n[S] = [‸Id]":                  "lex:3",
		"@import lex@2\n[S] = [‸Id]":                "lex:3",
		"@import lex@draft as L\n[S] = [L.‸Id]":     "lex:3",
		"@import lex@1\n[S] = [‸Id]":                "lex@1:1",
		"@import lex\n[S] = [‸Gone]":                "lex@2:2",
		"@import ‸lex\n[S] = a":                     "lex:1",
		"@import lex\n[S] = [‸Shop]":                "lex:2",
		"@import std/number\n[S] = [‸Number] [S]?":  "std/number:",
		"[S] = (a\n  | [x:(b [‸A]{1,3})])\n[A] = a": ":3",
		"[S] = <![‸A] !(b | [A]) c\n[A] = a":        ":2",
		"@export ‸A\n[S] = b\n[A] = a":              ":3",
		"[S] = b\n[A] = a\n@example [‸A] \"a\"":     ":2",
		"[S] = a\n | `(?P<area>\\d+)` => ‸area":     ":2",
	} {
		s := shelf{
			"lex@1": "[Id] = a", "lex@2": "[Id] = b\n[Gone] = c\n@annotator Shop list shops",
			"lex": "# New.\n@annotator Shop list shops\n[Id] = d", "query": source,
		}
		w, at := s.at(t)
		if got := places(must(w.Definition(t.Context(), at.From))); !strings.HasPrefix(got, want) {
			t.Errorf("%q leads to %q, want %q", source, got, want)
		}
	}
}

func TestReferencesCoverTheLibrary(t *testing.T) {
	s := shelf{
		"lex@1": "[Id] = a", "lex": "[Ids] = [Id]+\n[Id] = a",
		"expr":  "@import lex@draft as L\n[E] = [L.‸Id] => Id",
		"query": "@import expr@draft\n[Q] = [E]\n[L.Id] += b",
		"old":   "@import lex@1\n[S] = [Id]",
		"other": "@import lex\n[Id] = own\n[S] = [Id]",
	}
	w, at := s.at(t)
	if got, want := places(must(w.References(t.Context(), at.From))), ":2 :2 lex:1 lex:2 old:2 query:3"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRenameInAFamily(t *testing.T) {
	const lex = "[Id] = a"
	for _, c := range []struct {
		library    shelf
		name       string
		want       shelf
		note, risk string
	}{
		{shelf{"lex": "@export Id\n[‸Id] = a\n@example [Id] \"a\"", "q": "@import lex@draft as L\n[S] = [L.Id] ![L.Id] => Id\n[L.Id] += b\n@example \"a\" => {Id: [\"a\"]}"}, "Name",
			shelf{"lex": "@export Name\n[Name] = a\n@example [Name] \"a\"", "q": "@import lex@draft as L\n[S] = [L.Name] ![L.Name] => Name\n[L.Name] += b\n@example \"a\" => {Name: [\"a\"]}"},
			"the column L.Id becomes L.Name", ""},
		{shelf{"lex": lex, "lex@1": lex, "expr": "@import lex\n[E] = e", "expr@1": "@import lex@1\n[E] = e", "q": "@import expr\n[S] = [‸Id]", "idle": "@import lex\n[S] = s", "old": "@import lex@1\n[S] = [Id]"}, "Name",
			shelf{"lex": "[Name] = a", "expr": "@import lex@draft\n[E] = e", "q": "@import expr@draft\n[S] = [Name]"}, "old keeps [Id]", ""},
		{shelf{"lex": "@annotator ‸Shop list shops\n[A] = a", "q": "@import lex@draft as L\n[S] = [Annotators.L.Shop] [L.Shop]"}, "Store",
			shelf{"lex": "@annotator Store list shops\n[A] = a", "q": "@import lex@draft as L\n[S] = [Annotators.L.Store] [L.Store]"}, "", ""},
		{shelf{"lex": "[‸Id] = a", "lex@1": lex, "q": "# locked\n@import lex\n[S] = [Id]"}, "Name", shelf{"lex": "[Name] = a"}, "", "q uses [Id], and you cannot edit it. It would break once lex is published."},
		{shelf{"lex": "[‸Id] = a", "q": "# locked\n@import lex@draft\n[S] = [Id]", "r": "@import q@draft\n[R] = [S]"}, "Name", shelf{"lex": "[Name] = a"}, "", "It would break at once."},
		{shelf{"b": "[B] = b", "lex": "@import b@draft as ‸P\n[A] = [P.B]", "q": "@import lex@draft as L\n[S] = [L.P.B] [P.Own] => B\n[P.Own] = o\n[L.P.B] += c"}, "R",
			shelf{"lex": "@import b@draft as R\n[A] = [R.B]", "q": "@import lex@draft as L\n[S] = [L.R.B] [P.Own] => B\n[P.Own] = o\n[L.R.B] += c"}, "", ""},
		{shelf{"q": "[S] = [‸u:(kg | lb)] `(?P<n>\\d)` => u + n"}, "unit", shelf{"q": "[S] = [unit:(kg | lb)] `(?P<n>\\d)` => unit + n"}, "", ""},
		{shelf{"q": "[S] = `\\(?<n>(?P<n>\\d)` => ‸n"}, "digit", shelf{"q": "[S] = `\\(?<n>(?P<digit>\\d)` => digit"}, "", ""},

		{shelf{"lex": "[‸Id] = a", "q": "@import lex@draft\n[S] = [Id]\n[Name] = b"}, "Name", shelf{"": "in q: [Name] is already in use"}, "", ""},
		{shelf{"lex": "[‸Id] = a", "lex@1": lex, "q": "@import lex\n[S] = [Word]"}, "Word", shelf{"": "[Word] on line 2 of q would mean something else"}, "", ""},
		{shelf{"lex": "[‸Id] = a", "b": "[B] = b", "q": "@import lex@draft\n@import b@draft\n[S] = [B]"}, "B", shelf{"": "q would get an error on line 3"}, "", ""},
		{shelf{"lex": lex, "lex@1": lex, "q": "@import lex@1\n[S] = [‸Id]"}, "Name", shelf{"": "import lex@draft to rename it"}, "", ""},
		{shelf{"lex": "# locked\n" + lex, "q": "@import lex@draft\n[S] = [‸Id]"}, "Name", shelf{"": "which you cannot edit"}, "", ""},
		{shelf{"q": "@import std/number\n[S] = [‸Number]"}, "Name", shelf{"": "standard grammar"}, "", ""},
	} {
		w, at := c.library.at(t)
		plan, err := w.Rename(t.Context(), at.From, c.name)
		c.library.expect(t, plan, err, c.want)
		if risks := strings.Join(plan.Risks, " "); !strings.Contains(strings.Join(plan.Notes, " "), c.note) || !strings.Contains(risks, c.risk) || (risks == "") != (c.risk == "") {
			t.Errorf("%q: notes %q, risks %q", c.library, plan.Notes, plan.Risks)
		}
	}
}

func TestOutline(t *testing.T) {
	got := open(t, "@import units\n# The start.\n[S] = [A]\n | b\n[A] = a # One letter.\n[S] = c\n[Unit] += g\n@annotator Shop list shops").Outline()
	want := []OutlineItem{{"units", "import", 1, 0, ""}, {"S", "rule", 3, 3, "The start."}, {"A", "rule", 5, 1, "One letter."}, {"Unit", "extension", 7, 1, ""}, {"Shop", "annotator", 8, 0, ""}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestGraph(t *testing.T) {
	d := open(t, "@import units\n[Top] = [S]\n[S] = [A] [B]\n[A] = [A] [Unit] | [Decimal]\n[B] = ![A] b")
	var got []string
	for _, n := range must(d.Graph(t.Context(), "", "A")).Nodes {
		got = append(got, fmt.Sprint(n.Level, " ", n.Name, " ", n.File, ":", n.Line, " ", n.Links, n.Recursive))
	}
	want := []string{"0 A :4 [] true", "-1 S :3 [0] false", "-1 B :5 [0] false", "-2 Top :2 [1] false", "1 Unit units:2 [0] false", "1 Decimal :0 [0] false", "2 Metric units:3 [4] false"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if got := must(d.Graph(t.Context(), "units", "Metric")).Nodes; len(got) != 3 || got[2].Name != "A" || got[2].More != 2 {
		t.Errorf("round an import's name: %+v", got)
	}
}
