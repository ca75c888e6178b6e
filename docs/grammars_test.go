package docs_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

var fencedGrammar = regexp.MustCompile("(?ms)^```esp\r?\n(.*?)^```")

// Every block fenced as esp is a whole grammar, whose examples pass.
func TestGrammarsOfTheManual(t *testing.T) {
	pages, _ := filepath.Glob("*.md")
	readme, _ := filepath.Glob("../README.md")
	count := 0
	for _, page := range append(pages, readme...) {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for i, block := range fencedGrammar.FindAllStringSubmatch(string(text), -1) {
			count++
			name := fmt.Sprintf("%s, grammar %d", page, i+1)
			g, err := core.Compile(t.Context(), core.Text(name, block[1]), core.Options{})
			if err != nil {
				t.Error(err)
				continue
			}
			for _, result := range g.Test(t.Context()) {
				if result.Failure != "" {
					t.Errorf("%s: %q %s", name, result.Text, result.Failure)
				}
			}
		}
	}
	if count == 0 {
		t.Error("the manual holds no grammar")
	}
}
