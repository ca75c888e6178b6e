//go:build unix

package docs_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestGoBlocksComeFromRunnableExamples(t *testing.T) {
	unindent := func(code string) string { return strings.ReplaceAll(code, "\t", "") }
	top, _ := filepath.Glob("../core/example_test.go")
	below, _ := filepath.Glob("../core/*/example_test.go")
	var examples strings.Builder
	for _, path := range append(top, below...) {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		examples.WriteString(unindent(string(data)))
	}
	for path, text := range pages(t) {
		for _, block := range fence.FindAllStringSubmatch(text, -1) {
			if block[1] == "go" && !strings.Contains(examples.String(), unindent(block[3])) {
				t.Errorf("%s: no example_test.go has\n%s", path, block[3])
			}
		}
	}
}

// goName matches `Name`, `Type.Member` and `pkg.Name(…)`.
var goName = regexp.MustCompile("`\\*?((?:\\w+\\.)?[A-Z]\\w*)[`({]")

func TestPromisedGoNamesExist(t *testing.T) {
	declared := map[string]bool{"fs.ErrNotExist": true, "io.EOF": true}
	// The internal ones declare the types that core has aliases for.
	for _, folder := range []string{"", "table", "corpus", "convert", "explain", "suggest", "edit", "learn", "internal/load", "internal/work", "internal/compile/expr", "internal/match/outcome", "internal/match/fast"} {
		paths, _ := filepath.Glob(filepath.Join("../core", folder, "*.go"))
		for _, path := range paths {
			if !strings.HasSuffix(path, "_test.go") {
				addDeclared(t, declared, path)
			}
		}
	}
	for _, name := range goName.FindAllStringSubmatch(pages(t)["go.md"], -1) {
		if !declared[name[1]] {
			t.Errorf("go.md promises %s, which does not exist", name[1])
		}
	}
}

// addDeclared adds a file's functions, methods, types, constants and fields, alone and after their package or type.
func addDeclared(t *testing.T, declared map[string]bool, path string) {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	add := func(owner string, names ...*ast.Ident) {
		for _, name := range names {
			declared[name.Name], declared[owner+"."+name.Name] = true, true
		}
	}
	owner := file.Name.Name
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			if n.Recv == nil {
				add(file.Name.Name, n.Name)
			} else {
				add(strings.TrimPrefix(types.ExprString(n.Recv.List[0].Type), "*"), n.Name)
			}
			return false
		case *ast.ValueSpec:
			add(file.Name.Name, n.Names...)
		case *ast.TypeSpec:
			add(file.Name.Name, n.Name)
			owner = n.Name.Name
		case *ast.Field:
			add(owner, n.Names...)
		}
		return true
	})
}
