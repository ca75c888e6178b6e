//go:build unix

package docs_test

import (
	"os/exec"
	"path"
	"regexp"
	"strings"
	"testing"
)

func TestArchitectureNamesEveryPackage(t *testing.T) {
	listed, err := exec.Command("go", "list", "../cli/...", "../core/...", "../store/...", "../web/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	page := pages(t)["architecture.md"]
	for pkg := range strings.FieldsSeq(string(listed)) {
		if !regexp.MustCompile("[`/]" + path.Base(pkg) + "`").MatchString(page) {
			t.Errorf("architecture.md leaves out %s", pkg)
		}
	}
}
