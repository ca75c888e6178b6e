//go:build !cgo

package cli

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
)

func TestWithoutCgoCommandsThatNeedNoLibraryWork(t *testing.T) {
	inFolder(t, map[string]string{"a.esp": "[S] = [Integer] kg => Integer\n", "b.esp": "@import units\n[S] = [Unit]\n"})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Disposition", `attachment; filename="units@1"`)
		_, _ = io.WriteString(w, "[Unit] = kg => 1000\n")
	}))
	defer server.Close()
	for want, args := range map[string][]string{
		`"value":2`:    {"run", "a.esp", "--text", "2 kg"},
		`"value":1000`: {"run", "b.esp", "--text", "kg", "--server", server.URL},
		"<rule":        {"convert", "a.esp", "--to", "xml"},
		"kg":           {"generate", "a.esp"},
		"espalier":     {"version"},
	} {
		if got := succeeds(t, args...); !strings.Contains(got, want) {
			t.Errorf("%v: no %s in %q", args, want, got)
		}
	}
}

func TestWithoutCgoOtherCommandsSayWhy(t *testing.T) {
	inFolder(t, map[string]string{"a.esp": "[S] = a\n"})
	for _, args := range [][]string{{"serve"}, {"push", "a.esp"}, {"pull", "a"}, {"backup", "copy.db"}, {"user", "list"}, {"run", "a", "--text", "a"}} {
		isRefused(t, exitUsage, "built without cgo", append(args, "--db", "library.db")...)
	}
	if files, _ := os.ReadDir("."); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
}
