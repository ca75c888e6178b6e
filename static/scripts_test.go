package static_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// TestScripts runs the TypeScript's own tests, which are in test/.
func TestScripts(t *testing.T) {
	_, err := os.Stat("node_modules")
	if err == nil {
		_, err = exec.LookPath("npm")
	}
	if err != nil && os.Getenv("CI") != "" {
		t.Fatalf("the scripts' tests cannot run: %v", err)
	} else if err != nil {
		t.Skipf(`the scripts' tests need Node.js, and "npm ci" in static/: %v`, err)
	}

	// go test reuses a result until a file that this process looked at changes.
	for _, input := range []string{"src", "test", "package.json", "package-lock.json", "../core/internal/source/syntax/testdata"} {
		err := filepath.Walk(input, func(_ string, _ fs.FileInfo, err error) error { return err })
		if err != nil {
			t.Fatal(err)
		}
	}
	if output, err := exec.CommandContext(t.Context(), "npm", "test", "--silent").CombinedOutput(); err != nil {
		t.Fatalf("npm test: %v\n%s", err, output)
	}
}
