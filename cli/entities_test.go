package cli

import (
	"os"
	"strings"
	"testing"
)

const albumTriples = `@prefix : <http://dbpedia.org/resource/> .
@prefix dbo: <http://dbpedia.org/ontology/> .
<http://dbpedia.org/resource/%22Go%22,_Again_(album)> a dbo:Album .
:Again dbo:wikiPageRedirects <http://dbpedia.org/resource/%22Go%22,_Again_(album)> .
`

func TestEntitiesBuildsATableThatGrammarsRead(t *testing.T) {
	for _, table := range []string{"music.tsv", "music.csv"} {
		inFolder(t, map[string]string{"dump.ttl": albumTriples, "g.esp": "@entities ./" + table + "\n[S] = [Album] => Album.url"})
		if got := espalier(t, "", "entities", "dump.ttl", "-o", table); got != (outcome{err: "entities: 1, rows: 2\n"}) {
			t.Fatalf("got %+v", got)
		}
		got := espalier(t, "“go”, again\nAgain\n", "run", "g.esp")
		if strings.Count(got.out, `"confidence"`) != 2 || !strings.Contains(got.out, `"value":"https://en.wikipedia.org/wiki/%22Go%22,_Again_(album)"`) {
			t.Errorf("%s: got %+v", table, got)
		}
	}
}

func TestEntitiesKeepsTheOldTableOnFailure(t *testing.T) {
	inFolder(t, map[string]string{"dump.ttl": albumTriples, "bad.ttl": albumTriples + "oops", "old.tsv": "old"})
	for want, args := range map[string][]string{
		"bad.ttl: line 5:":            {"bad.ttl"},
		"no entity has the type Film": {"dump.ttl", "--type", "Film"},
		"missing.ttl":                 {"dump.ttl", "missing.ttl"},
		"old.tsv is an input":         {"old.tsv"},
	} {
		got := espalier(t, "", append([]string{"entities", "-o", "old.tsv"}, args...)...)
		if kept, _ := os.ReadFile("old.tsv"); got.status != exitUsage || !strings.Contains(got.err, want) || string(kept) != "old" {
			t.Errorf("%v: got %+v, and the file holds %q", args, got, kept)
		}
	}
}
