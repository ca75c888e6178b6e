//go:build integration

package table

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// query loads a file of triples into Rasqal, and returns the rows that a SPARQL query finds.
func query(t *testing.T, path, sparql string) [][]string {
	t.Helper()
	const prefixes = "PREFIX : <https://example.org/> PREFIX column: <https://example.org/column/> " +
		"PREFIX weight: <https://example.org/Weight/> "
	var complaints strings.Builder
	roqet := exec.CommandContext(t.Context(), "roqet", "-q", "-W", "0", "-r", "csv", "-D", path, "-e", prefixes+sparql)
	roqet.Stderr = &complaints
	answer, err := roqet.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s: %v: %s", sparql, err, &complaints)
	}
	rows, err := csv.NewReader(strings.NewReader(string(answer))).ReadAll()
	if err != nil || len(rows) == 0 {
		t.Fatalf("%s: %v: %q", sparql, err, answer)
	}
	return rows[1:]
}

func TestAnRDFEngineQueriesOurTriples(t *testing.T) {
	require(t, "roqet, from Debian's rasqal-utils,", "roqet", "--version")
	const (
		hostile = `Tea "x" . <a> <b> \ 東京 350 g`
		rows    = `{"sku":"A 1","text":"Rice 2.25 kg","price":2.49,"card":4111111111111111}
{"sku":"B/2","text":"Tea \"x\" . <a> <b> \\ 東京 350 g","price":10}
{"sku":"https://shop.example/c3","text":"Flour 1 kg or 500 g","price":3}
{"sku":"D4","text":"Salt","price":0.5}
`
	)
	for format, name := range map[string]string{"ntriples": "items.nt", "turtle": "items.ttl"} {
		t.Run(format, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), name)
			triples := written(t, grams, "a.jsonl", rows, Options{Format: format, Subject: "sku", Base: "https://example.org/"})
			if err := os.WriteFile(path, []byte(triples), 0o600); err != nil {
				t.Fatal(err)
			}
			for sparql, want := range map[string][][]string{
				// As text, 2250 would come before 350.
				"SELECT ?s WHERE { ?s weight:grams ?g ; :status 'match' } ORDER BY ?g":                    {{"https://example.org/B%2F2"}, {"https://example.org/A%201"}},
				"SELECT ?sku WHERE { ?s column:sku ?sku ; column:price ?p FILTER(?p < 2.5) } ORDER BY ?p": {{"D4"}, {"A 1"}},
				"SELECT ?t WHERE { ?s column:text ?t ; weight:grams ?g FILTER(?g = 350) }":                {{hostile}},
				"SELECT ?sku WHERE { ?s :status 'no_match' ; column:sku ?sku }":                           {{"D4"}},
				"SELECT ?c WHERE { ?s column:card ?c FILTER(?c > 4111111111111110) }":                     {{"4111111111111111"}},
				"SELECT ?s ?n ?u WHERE { ?s :match ?m . ?m :Decimal ?n ; :Unit ?u } ORDER BY ?n": {
					{"https://shop.example/c3", "1", "1000"}, {"https://shop.example/c3", "500", "1"}},
			} {
				same(t, want, query(t, path, sparql))
			}
		})
	}
}
