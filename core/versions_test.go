package core_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

type versions map[string]string

func (v versions) Resolve(_ context.Context, ref core.Reference) (core.Resource, error) {
	return core.Text(ref.Source, v[ref.Source]), nil
}

func TestMixedVersions(t *testing.T) {
	library := versions{
		"lex@1": "[Ident] = a", "lex@2": "[Ident] = b", "lex@draft": "[Ident] = c",
		"lex@3":      "@import lex@1 as Old\n[Ident] = [Old.Ident]",
		"expr@1":     "@import lex@1\n[Expr] = [Ident]",
		"expr@2":     "@import lex@2\n[Expr] = [Ident]",
		"expr@draft": "@import lex@1\n[Expr] = [Ident]",
		"clause@1":   "@import expr@1\n[Clause] = [Expr]",
		"query@1":    "@import expr@1\n@import lex@2\n[Query] = [Expr]",
	}
	for _, c := range []struct{ name, imports, severity, says string }{
		{"g", "expr@1, lex@2", "error", "expr@1 imports lex@1, and this grammar imports lex@2; publish expr again on lex@2"},
		{"g", "clause@1, lex@2 as L", "error", "publish expr again on lex@2, then clause"},
		{"g", "expr@2, lex@1", "error", "import lex@2 instead"},
		{"g", "lex@1, lex@2", "error", "each under a prefix"},
		{"g", "expr@draft, lex@2", "error", "import lex@2 in expr@draft too"},
		{"g", "expr@1, lex@draft", "error", "import expr@draft, and in that draft import lex@draft"},
		{"g", "query@1", "warning", "publish expr again on lex@2"},
		{"g@4", "expr@1, lex@2", "warning", "two versions of lex"},
		{"g", "expr@1, lex@1", "", ""},
		{"g", "lex@1 as Old, lex@2", "", ""},
		{"g", "lex@3, lex@3 as Same", "", ""},
	} {
		source := "@import " + strings.ReplaceAll(c.imports, ", ", "\n@import ") + "\n[S] = s"
		g, err := core.Compile(t.Context(), core.Text(c.name, source), core.Options{Resolver: library})
		var got []core.Diagnostic
		if broken, ok := errors.AsType[*core.CompileError](err); ok {
			got = broken.Diagnostics
		} else {
			got = g.Warnings()
		}
		if c.severity == "" && len(got) == 0 {
			continue
		}
		if len(got) != 1 || got[0].Code != "mixed-versions" || got[0].Severity != c.severity || got[0].Line == 0 || !strings.Contains(got[0].Message, c.says) {
			t.Errorf("%s with %s: got %v, want one %s that says %q", c.name, c.imports, got, c.severity, c.says)
		}
	}
}
