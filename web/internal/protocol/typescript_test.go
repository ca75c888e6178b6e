package protocol

import (
	"encoding"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/explain"
	"github.com/espalier-ide/espalier/core/learn"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/templates"
)

var update = flag.Bool("update", false, "rewrite "+messagesFile)

const (
	messagesFile = "../../../static/src/lib/messages.ts"
	header       = `// Generated from the Go types in web/internal/protocol, which has their comments. DO NOT EDIT.
// To generate it again: go test ./web/internal/protocol -update
`
)

// The page's compiler checks the page against messages.ts, and this test checks that against Go.
func TestThePagesTypesAreCurrent(t *testing.T) {
	ts := newTypeScript()
	union(ts, SourceDocument, SamplesDocument)
	union(ts, SamplesData, CorpusData)
	union(ts, Filters...)
	union(ts, Orders...)
	union(ts, core.StatusMatch, core.StatusNoMatch, core.StatusLimit, core.StatusError, StatusPending)
	ts.names[reflect.TypeFor[store.Corpus]()] = "CorpusInfo"
	ts.names[reflect.TypeFor[corpus.Span]()] = "LabelSpan"
	ts.names[reflect.TypeFor[learn.Result]()] = "Learned"
	ts.names[reflect.TypeFor[learn.Note]()] = "LearnedNote"
	ts.names[reflect.TypeFor[templates.EditorPage]()] = "PageConfig"
	for _, root := range []any{Notices{}, Requests{}, ServerMessages{}, Uploaded{}, Glimpse{}, Loaded{}, ViewParams{}, EditResults{}, templates.EditorPage{}} {
		ts.of(reflect.TypeOf(root))
	}
	declareViews(t, ts)
	want := header + ts.String() + listNotations()
	if *update {
		if err := os.WriteFile(messagesFile, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got, err := os.ReadFile(messagesFile)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, string(got)); diff != "" {
		t.Errorf("messages.ts is out of date; run go test ./web/internal/protocol -update\n%s", diff)
	}
}

// listNotations gives the page the table of notations.
func listNotations() string {
	text := "\nexport const notations = [\n"
	for _, n := range convert.Notations() {
		extensions := strings.Join(n.Extensions, `", "`)
		text += fmt.Sprintf("  { name: %q, title: %q, extensions: [\"%s\"], translated: %v },\n", n.Name, n.Title, extensions, n.Translated())
	}
	return text + "];\n"
}

// declareViews lists each kind of view with the type of its result, which it learns by drawing one.
func declareViews(t *testing.T, ts *typeScript) {
	g, err := core.Compile(t.Context(), core.Text("g", "[S] = a"), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var fields []string
	for _, kind := range []string{"tree", "names", "fragments", "why-not", "why-this", "ambiguous", "earley", "cky", "bottom-up", "automaton", "size", "finds", "railroad"} {
		view, err := explain.View(t.Context(), g, kind, "a", nil)
		if err != nil {
			t.Fatal(err)
		}
		fields = append(fields, key(kind)+": "+ts.of(reflect.Indirect(reflect.ValueOf(view)).Type()))
	}
	ts.declarations = append(ts.declarations, "\nexport "+spellInterface("Views", fields)+"\n")
}

func TestTypeScriptFollowsJSON(t *testing.T) {
	type colour string
	type span struct{ Start int }
	type node struct {
		span
		Colour   colour             `json:"colour"`
		Parent   *node              `json:"parent"`
		Note     *string            `json:"note,omitempty"`
		Children []*node            `json:"children,omitzero"`
		Counts   map[int]float64    `json:"counts"`
		Ask      Request[bool, any] `json:"ask"`
		Raw      json.RawMessage    `json:"raw-data"`
		Size     string             `json:"size" enum:"s m"`
		Hidden   int                `json:"-"`
	}
	ts := newTypeScript()
	union(ts, colour("red"), colour("blue"))
	ts.of(reflect.TypeFor[node]())
	const want = `
export type Colour = "red" | "blue";

export interface Node {
  Start: number;
  colour: Colour;
  parent: Node | null;
  note?: string;
  children?: (Node | null)[];
  counts: Record<number, number>;
  ask: { body: boolean; result: unknown };
  "raw-data": unknown;
  size: "s" | "m";
}
`
	if diff := cmp.Diff(want, ts.String()); diff != "" {
		t.Error(diff)
	}
}

// typeScript declares the JSON that Marshal writes for Go types. It panics on one that it cannot spell.
type typeScript struct {
	names        map[reflect.Type]string // where they are not Go's
	declared     map[string]reflect.Type
	declarations []string
}

func newTypeScript() *typeScript {
	return &typeScript{names: map[reflect.Type]string{}, declared: map[string]reflect.Type{}}
}

func (ts *typeScript) String() string { return strings.Join(ts.declarations, "") }

// union declares a string type as its values.
func union[T ~string](ts *typeScript, values ...T) {
	ts.declare(reflect.TypeFor[T](), func(name string) string { return "type " + name + " = " + spellUnion(values) + ";" })
}

func spellUnion[T ~string](values []T) string {
	var quoted []string
	for _, v := range values {
		quoted = append(quoted, fmt.Sprintf("%q", v))
	}
	return strings.Join(quoted, " | ")
}

func spellInterface(name string, fields []string) string {
	return "interface " + name + " {\n  " + strings.Join(fields, ";\n  ") + ";\n}"
}

func key(name string) string {
	if strings.Contains(name, "-") {
		return `"` + name + `"`
	}
	return name
}

func (ts *typeScript) name(t reflect.Type) string {
	if name, ok := ts.names[t]; ok {
		return name
	}
	return strings.ToUpper(t.Name()[:1]) + t.Name()[1:]
}

// declare adds a declaration for a type, unless it has one, and returns its name.
func (ts *typeScript) declare(t reflect.Type, spell func(name string) string) string {
	name := ts.name(t)
	switch other := ts.declared[name]; other {
	case t:
	case nil:
		ts.declared[name] = t
		at := len(ts.declarations) // before the types that it uses
		declaration := "\nexport " + spell(name) + "\n"
		ts.declarations = slices.Insert(ts.declarations, at, declaration)
	default:
		panic(fmt.Sprintf("%v and %v would both be %s; name one in ts.names", other, t, name))
	}
	return name
}

// of returns the TypeScript for a type, and declares the named types in it.
func (ts *typeScript) of(t reflect.Type) string {
	zero := reflect.Zero(t)
	switch kind := t.Kind(); {
	case kind == reflect.Interface || t.Implements(reflect.TypeFor[json.Marshaler]()):
		return "unknown"
	case t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return "string"
	case kind == reflect.Bool:
		return "boolean"
	case zero.CanInt() || zero.CanUint() || zero.CanFloat():
		return "number"
	case kind == reflect.String && ts.declared[ts.name(t)] == t:
		return ts.name(t)
	case kind == reflect.String:
		return "string"
	case kind == reflect.Pointer:
		return ts.of(t.Elem()) + " | null"
	case kind == reflect.Slice && t.Elem().Kind() == reflect.Pointer:
		return "(" + ts.of(t.Elem()) + ")[]"
	case kind == reflect.Slice && t.Elem().Kind() != reflect.Uint8:
		return ts.of(t.Elem()) + "[]"
	case kind == reflect.Map:
		return "Record<" + ts.of(t.Key()) + ", " + ts.of(t.Elem()) + ">"
	case kind == reflect.Struct && t.NumField() == 0:
		return "Record<string, never>"
	case kind == reflect.Struct && (t.Name() == "" || strings.Contains(t.Name(), "[")):
		return "{ " + strings.Join(ts.fields(t), "; ") + " }"
	case kind == reflect.Struct:
		return ts.declare(t, func(name string) string { return spellInterface(name, ts.fields(t)) })
	}
	panic(fmt.Sprintf("there is no TypeScript for %v", t))
}

func (ts *typeScript) fields(t reflect.Type) (fields []string) {
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous && name == "":
			fields = append(fields, ts.fields(field.Type)...)
			continue
		case !field.IsExported() || name == "-":
			continue
		case name == "":
			name = field.Name
		}
		name, spelled := key(name), ts.of(field.Type)
		if values, ok := field.Tag.Lookup("enum"); ok {
			spelled = spellUnion(strings.Fields(values))
		}
		if strings.Contains(options, "omit") {
			name, spelled = name+"?", strings.TrimSuffix(spelled, " | null")
		}
		fields = append(fields, name+": "+spelled)
	}
	return fields
}
