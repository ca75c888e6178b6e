package live_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web"
)

const cubic = "[S] = [S] [S] | a"

func tokens(n int) string { return strings.Repeat("a ", n) }

// hostileCases are grammars that must be refused, and rows that must end in a status.
var hostileCases = []struct{ name, source, text, want string }{
	{"nested groups", "[S] = " + strings.Repeat("(", 100_000) + "a" + strings.Repeat(")", 100_000), "", "--max-nesting"},
	{"a pattern that explodes", "[S] = (a | b)* a" + strings.Repeat(" (a | b)", 40), "", "too many ways"},
	{"a regular expression that explodes", "[S] = `((a{1000}){1000}){1000}`", "", "repeat count"},
	{"nested loops", "[S] = a => map(1..9999, map(1..9999, #))", "", "a loop inside a loop"},
	{"a deep tree", "[S] = a [S] => S + 1\n| a => 1", tokens(100_000), "100000"},
	{"a deep value", "[S] = [S] a => [S]\n| a", tokens(100_000), "nests deeper"},
	{"a long row", "[S] = a+", tokens(1 << 20), "--max-row-bytes"},
	{"a cubic grammar", cubic, tokens(20_000), "limit (--max-"},
	{"a loop that reads a list", "[S] = a+ @if(all(tokens, # in tokens))", tokens(100_000), "limit (--max-"},
}

var smallLimits = web.Config{Limits: core.Limits{MaxRowBytes: 1 << 20, MaxSteps: 30_000_000, MaxMemory: 64 << 20}}

func TestHostileGrammarsAndRows(t *testing.T) {
	t.Parallel()
	s := newSite(t, smallLimits)
	for i, c := range hostileCases {
		_, answer := s.try(caller{}, "POST /api/v1/parse", object{"source": c.source, "texts": []string{c.text}, "trees": 1, "count": true, "explain": true})
		if !strings.Contains(answer, c.want) {
			t.Errorf("%s, through the API: %.300s", c.name, answer)
		}

		page := s.dial(caller{}, s.put(caller{}, fmt.Sprint("g", i), "#"), "page")
		page.send("samples", object{"texts": []string{c.text}})
		page.show(1, c.source, "samples")
		shown := page.await("compiled", has("revision", 1.0))
		if shown["ok"] == true {
			shown = page.await("rows", has("revision", 1.0), has("total", 1.0), func(m object) bool { return !strings.Contains(fmt.Sprint(m), "pending") })
		}
		if !strings.Contains(fmt.Sprint(shown), c.want) {
			t.Errorf("%s, through the socket: %.600s", c.name, fmt.Sprint(shown))
		}
	}
}

func TestHostileFiles(t *testing.T) {
	t.Parallel()
	s := newSite(t, smallLimits)
	s.put(caller{}, "shop", weights)
	huge := bytes.Repeat([]byte("a"), 100<<20)
	var gz, xlsx bytes.Buffer
	packer := must(gzip.NewWriterLevel(&gz, gzip.BestSpeed))
	must(packer.Write(huge))
	must(0, packer.Close())
	archive := zip.NewWriter(&xlsx)
	must(must(archive.Create("xl/sharedStrings.xml")).Write(huge))
	must(0, archive.Close())

	const entities = `<!DOCTYPE g [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><grammar>&b;</grammar>`
	for _, c := range []struct{ route, body, want string }{
		{"POST /api/v1/grammars/x/import?filename=x.xml", entities, "entity declaration"},
		{"POST /api/v1/parse", "{\"source\":\"[S] = \xff\",\"texts\":[]}", "UTF-8"},
	} {
		if status, answer := s.try(caller{}, c.route, c.body); status/100 != 4 || !strings.Contains(answer, c.want) {
			t.Errorf("%s: %d %.300s", c.route, status, answer)
		}
	}
	const corpus = "/editor/grammars/shop/corpus"
	for name, content := range map[string]string{"a.txt.gz": gz.String(), "a.xlsx": xlsx.String()} {
		file := s.do(caller{}, "POST "+corpus+"/files?filename="+name, content)["file"]
		if status, answer := s.try(caller{}, "PUT "+corpus, object{"file": file}); status != 422 || !strings.Contains(answer, "inflates") {
			t.Errorf("%s: %d %.300s", name, status, answer)
		}
	}
}

func TestExamplesRunUnderTheServersLimits(t *testing.T) {
	t.Parallel()
	for steps, want := range map[int64]bool{1000: true, 1_000_000: false} {
		s := newSite(t, web.Config{Limits: core.Limits{MaxSteps: steps}})
		source := fmt.Sprintf("%s\n@example %q", cubic, tokens(40))
		page := s.dial(caller{}, s.put(caller{}, "shop", source), "page")
		page.show(1, source, "samples")
		_, published := s.try(caller{}, "POST /api/v1/grammars/shop/versions", object{})
		for _, answer := range []string{published, fmt.Sprint(page.await("examples"))} {
			if strings.Contains(answer, "--max-steps") != want {
				t.Errorf("with %d steps: %.400s", steps, answer)
			}
		}
	}
}
