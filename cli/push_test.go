package cli

import (
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
)

var repository = map[string]string{
	"Weights.esp":     "@import ./parts/units.esp # shared\n[W] = [Integer] [Unit] => Unit\n@example \"2 kg\"\n",
	"parts/units.esp": "@annotator Name list ../names.csv\n[Unit] = [Name]\n",
	"names.csv":       "name,value\nkg,kilogram\n",
}

func rewrite(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestPushPullAndRun(t *testing.T) {
	for _, flag := range []string{"--db", "--server"} {
		t.Run(flag, func(t *testing.T) {
			inFolder(t, repository)
			library := flag + "=library.db"
			if flag == "--server" {
				library = "--server=" + lastWord(serving(t, 1, "serve", "--db", "library.db")[0])
			}
			prints := func(want string, args ...string) {
				t.Helper()
				if got := succeeds(t, append(args, library)...); !strings.Contains(got, want) {
					t.Errorf("%v: no %q in %q", args, want, got)
				}
			}
			prints("weights: published version 1", "push", "Weights.esp", "-m", "First")
			prints("weights: unchanged since version 1", "push", "Weights.esp", "--publish")
			prints("@import units # shared\n", "pull", "weights@1")

			rewrite(t, "names.csv", "name,value\nkg,kilo\n")
			prints("weights: published version 2", "push", "Weights.esp", "--publish")
			prints(`"value":"kilogram"`, "run", "weights@1", "--text", "2 kg")
			prints(`"value":"kilo"`, "run", "weights", "--text", "2 kg")
			rewrite(t, "local.esp", "@import weights@1\n@root W\n")
			prints(`"value":"kilogram"`, "run", "local.esp", "--text", "2 kg")
			isRefused(t, exitUsage, "no version 3", "run", "weights@3", "--text", "2 kg", library)

			prints("wrote", "pull", "weights@1", "--format", "bundle", "-o", "bundle.xml")
			if got := succeeds(t, "run", "bundle.xml", "--text", "2 kg"); !strings.Contains(got, `"value":"kilogram"`) {
				t.Errorf("the bundle gives %s", got)
			}
			prints("wrote all/units.esp", "pull", "--all", "-o", "all")
			prints("kilogram", "pull", "--list", "names@1")

			rewrite(t, "parts/units.esp", "[Unit] = lb\n")
			isRefused(t, exitGrammar, "weights:3 would fail", "push", "parts/units.esp", "--publish", library)
			prints("units: published version 3", "push", "parts/units.esp", "--publish", "--override")
			rewrite(t, "parts/units.esp", "[Unit] = (lb\n")
			isRefused(t, exitGrammar, "units:1:", "push", "parts/units.esp", "--publish", library)
		})
	}
}

func TestPushPublishesAFamilyWholeOrNotAtAll(t *testing.T) {
	inFolder(t, map[string]string{
		"lex.esp":   "[Ident] = a",
		"expr.esp":  "@import ./lex.esp\n[Expr] = [Ident]",
		"query.esp": "@import expr@draft\n[Query] = get [Expr]\n@example \"get b\"",
	})
	const library = "--db=library.db"
	isRefused(t, exitGrammar, "query.esp:3:", "push", "expr.esp", "query.esp", "--publish", library)
	isRefused(t, exitUsage, "no version 1", "pull", "lex@1", library)

	rewrite(t, "lex.esp", "[Ident] = a | b")
	const want = "lex: published version 1\nexpr: published version 1\nquery: published version 1\n"
	if got := succeeds(t, "push", "expr.esp", "query.esp", "--publish", library); !strings.HasSuffix(got, want) {
		t.Errorf("got %s", got)
	}
	for source, want := range map[string]string{"query": "@import expr@draft\n", "query@1": "@import expr@1\n", "expr@1": "@import lex\n"} {
		if got := succeeds(t, "pull", source, library); !strings.HasPrefix(got, want) {
			t.Errorf("%s is %s", source, got)
		}
	}
	succeeds(t, "test", "query.esp", library)
}

func TestMistakesChangeNothing(t *testing.T) {
	inFolder(t, map[string]string{"a.esp": "@import ./gone.esp", "b.esp": "[S] = b", "other/b.esp": "[S] = b"})
	isRefused(t, exitUsage, "a.esp names ./gone.esp", "push", "b.esp", "a.esp", "--db", "library.db")
	isRefused(t, exitUsage, "both be called b", "push", "b.esp", "other/b.esp", "--db", "library.db")
	for _, command := range [][]string{{"run", "b", "--text", "b"}, {"pull", "b"}, {"backup", "copy.db"}, {"user", "list"}} {
		isRefused(t, exitUsage, "no library at library.db", append(command, "--db", "library.db")...)
	}
	isRefused(t, exitUsage, "needs a URL", "pull", "b", "--server", "grammars.example.com")

	for message, handler := range map[string]http.Handler{
		"redirects":             http.RedirectHandler("/elsewhere", http.StatusFound),
		"not as an Espalier":    http.NotFoundHandler(),
		"answer as an Espalier": http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}),
	} {
		other := httptest.NewServer(handler)
		isRefused(t, exitUsage, message, "push", "b.esp", "--server", other.URL)
		isRefused(t, exitUsage, message, "pull", "b", "--server", other.URL)
		other.Close()
	}
}

func TestABackupOfALiveServerCanBeServed(t *testing.T) {
	inFolder(t, repository)
	live := lastWord(serving(t, 1, "serve", "--db", "library.db")[0])
	succeeds(t, "push", "Weights.esp", "--publish", "--server", live) // which is still in the WAL
	succeeds(t, "backup", "copy.db", "--db", "library.db")
	isRefused(t, exitUsage, "never replaces", "backup", "library.db", "--db", "library.db")

	restored := lastWord(serving(t, 1, "serve", "--db", "copy.db")[0])
	if got := succeeds(t, "run", "weights@1", "--text", "2 kg", "--server", restored); !strings.Contains(got, "kilogram") {
		t.Errorf("got %s", got)
	}
	succeeds(t, "push", "parts/units.esp", "--name", "more", "--server", restored)
}
