// Package golden runs tests whose input and expected output share one file, in
// txtar format: a comment, then sections that each start with "-- name --".
// The section "want" is the expected output. `go test -update` rewrites it.
package golden

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

var update = flag.Bool("update", false, `rewrite the "want" section of golden files`)

// Case is one golden file.
type Case struct{ archive *txtar.Archive }

// Run runs a subtest for each file that matches a pattern, and compares what dump returns with its "want" section.
func Run(t *testing.T, pattern string, dump func(t *testing.T, c Case) string) {
	t.Helper()
	paths, _ := filepath.Glob(pattern) // a malformed pattern matches nothing
	if len(paths) == 0 {
		t.Fatalf("no file matches %s", pattern)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), func(t *testing.T) {
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			c := Case{archive}
			got := strings.TrimRight(dump(t, c), "\n") + "\n"
			switch want := c.Section("want"); {
			case got == want:
			case *update:
				c.rewrite(t, path, got)
			default:
				t.Errorf("%s differs; if the change is right, run the test with -update\n-- got --\n%s-- want --\n%s", path, got, want)
			}
		})
	}
}

// Section returns the text of a section, or "" if there is none.
func (c Case) Section(name string) string {
	for _, f := range c.archive.Files {
		if f.Name == name {
			return string(f.Data)
		}
	}
	return ""
}

// Lines returns the lines of a section, without their line ends.
func (c Case) Lines(name string) []string {
	var lines []string
	for line := range strings.Lines(c.Section(name)) {
		lines = append(lines, strings.TrimSuffix(line, "\n"))
	}
	return lines
}

func (c Case) rewrite(t *testing.T, path, want string) {
	files := slices.DeleteFunc(c.archive.Files, func(f txtar.File) bool { return f.Name == "want" })
	c.archive.Files = append(files, txtar.File{Name: "want", Data: []byte(want)})
	if err := os.WriteFile(path, txtar.Format(c.archive), 0o644); err != nil {
		t.Fatal(err)
	}
}
