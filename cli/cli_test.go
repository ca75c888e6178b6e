package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// outcome is what one command line printed, and its exit status.
type outcome struct {
	out, err string
	status   int
}

// espalier runs a command line in this process.
func espalier(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var out, err strings.Builder
	status := execute(t.Context(), &console{in: strings.NewReader(stdin), out: &out, err: &err}, args)
	return outcome{out.String(), err.String(), status}
}

// inFolder makes the test work in a new folder that holds the files, by name.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func TestVersion(t *testing.T) {
	if got := espalier(t, "", "version"); got.status != exitOK || !strings.HasPrefix(got.out, "espalier ") {
		t.Errorf("got %+v", got)
	}
}

func TestHelpRunsNothing(t *testing.T) {
	got := espalier(t, "", "version", "--help")
	if got.status != exitOK || !strings.HasPrefix(got.out, "Usage: espalier version") || strings.Contains(got.out, version()) {
		t.Errorf("got %+v", got)
	}
}

func TestBadUsage(t *testing.T) {
	got := espalier(t, "", "version", "--nonsense")
	if got.status != exitUsage || !strings.Contains(got.err, "--nonsense") || !strings.Contains(got.err, "espalier version --help") {
		t.Errorf("got %+v", got)
	}
}

func TestUnknownCommand(t *testing.T) {
	if got := espalier(t, "", "parse", "x.esp"); got.status != exitUsage || !strings.Contains(got.err, `"parse" is not a command`) {
		t.Errorf("got %+v", got)
	}
}
