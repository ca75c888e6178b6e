package core_test

import (
	"encoding/json"
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"

	"github.com/espalier-ide/espalier/core"
)

// testCase is a [[case]] of testdata/cases. A row has a text and any of the keys
// that observe returns, or says for a part of the message; a map among its values need only hold the keys given.
type testCase struct {
	Name, Grammar, Use string
	Files              map[string]string // beside the grammar
	Flags              []string
	NoLocale           bool `toml:"no_locale"` // else the locale is en, unless the flags or the grammar state one
	Rows               []map[string]any
	Diagnostics        []string // codes that must be given, in a case without rows
	Absent             []string // and codes that must not
}

func TestCases(t *testing.T) {
	paths, _ := filepath.Glob("testdata/cases/*.toml")
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	for _, path := range paths {
		var file struct{ Case []testCase }
		if _, err := toml.DecodeFile(path, &file); err != nil {
			t.Fatal(err)
		}
		for _, c := range file.Case {
			t.Run(strings.TrimSuffix(filepath.Base(path), ".toml")+"/"+c.Name, c.run)
		}
	}
}

func (c testCase) flag(name string) string {
	for _, flag := range c.Flags {
		if value, ok := strings.CutPrefix(flag, "--"+name+"="); ok {
			return value
		}
	}
	return ""
}

func (c testCase) compile(t *testing.T) (*core.Grammar, error) {
	source, standard := core.Standard(c.Use)
	if !standard {
		dir, files := t.TempDir(), map[string]string{"main.esp": c.Grammar}
		maps.Copy(files, c.Files)
		for name, content := range files {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		source, _ = core.File(filepath.Join(dir, "main.esp"))
	}
	locale := c.flag("locale")
	if locale == "" && !c.NoLocale && !strings.Contains(c.Grammar, "@locale") {
		locale = "en"
	}
	return core.Compile(t.Context(), source, core.Options{Mode: c.flag("mode"), Locale: locale, Resolver: core.Files{}})
}

func (c testCase) run(t *testing.T) {
	g, err := c.compile(t)
	if c.Rows == nil {
		c.checkDiagnostics(t, g, err)
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	now, err := core.ParseNow(c.flag("now"))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range c.Rows {
		text := want["text"].(string)
		delete(want, "text")
		if want["status"] == nil && want["texts"] == nil && want["values"] == nil {
			want["status"] = "match"
		}
		says, _ := want["says"].(string)
		delete(want, "says")
		for _, opts := range configurations {
			opts.Now = now
			opts.OverlapAll, opts.Count, opts.Trees = c.flag("overlap") == "all", true, 1
			got := observe(g.Parse(t.Context(), text, opts))
			if want["status"] == nil && got["message"] != "" || !strings.Contains(got["message"].(string), says) || !holds(viaJSON(t, want), viaJSON(t, got)) {
				t.Fatalf("%q with %+v:\nwant %v\ngot  %v", text, opts, want, got)
			}
		}
	}
}

func (c testCase) checkDiagnostics(t *testing.T, g *core.Grammar, err error) {
	var diagnostics []core.Diagnostic
	if failure, ok := errors.AsType[*core.CompileError](err); ok {
		diagnostics = failure.Diagnostics
	} else if err != nil {
		t.Fatal(err)
	} else {
		diagnostics = g.Warnings()
	}
	for _, code := range slices.Concat(c.Diagnostics, c.Absent) {
		given := slices.ContainsFunc(diagnostics, func(d core.Diagnostic) bool { return d.Code == code })
		if given != slices.Contains(c.Diagnostics, code) {
			t.Errorf("%s given: %v; all: %v", code, given, diagnostics)
		}
	}
}

func observe(result core.Result) map[string]any {
	texts, spans, values, captures := []any{}, []any{}, []any{}, map[string][]any{}
	seen := map[string]any{"status": result.Status, "message": result.Message}
	for i, m := range result.Matches {
		texts, spans, values = append(texts, m.Text), append(spans, []int{m.Start, m.End}), append(values, m.Value)
		for _, c := range m.Captures {
			captures[c.Name] = append(captures[c.Name], c.Value)
		}
		if i == 0 {
			seen["count"], seen["tree"] = m.Count, bracketed(m.Trees[0], 0)
		}
	}
	seen["texts"], seen["spans"], seen["values"], seen["captures"] = texts, spans, values, captures
	return seen
}

func bracketed(tree core.Tree, at int) string {
	if tree[at].Leaf {
		return tree[at].Text
	}
	drawn := "(" + tree[at].Name
	for i, n := range tree {
		if n.Parent == at {
			drawn += " " + bracketed(tree, i)
		}
	}
	return drawn + ")"
}

func viaJSON(t *testing.T, v any) (out any) {
	data, err := json.Marshal(v)
	if err = errors.Join(err, json.Unmarshal(data, &out)); err != nil {
		t.Fatal(err)
	}
	return out
}

func holds(want, got any) bool {
	switch want := want.(type) {
	case map[string]any:
		got, ok := got.(map[string]any)
		for key, value := range want {
			ok = ok && holds(value, got[key])
		}
		return ok
	case []any:
		got, ok := got.([]any)
		return ok && slices.EqualFunc(want, got, holds)
	case float64:
		got, ok := got.(float64)
		return ok && math.Abs(want-got) <= 1e-9*math.Abs(want)
	}
	return want == got
}
