package cli

import (
	"bytes"
	"encoding/json"
	"net/http"
	"reflect"
	"strings"
	"testing"
)

// Each of these grammars is made in another way, and reads some of the rows.
var madeInEveryWay = map[string]string{
	"due.esp":    "@locale de\n@mode search\n@import std/date\n@import ./parts.esp\n[Due] = [Part] bis [DateTime] => {part: Part, due: DateTime}\n",
	"parts.esp":  "@annotator Name list ./names.csv\n[Part] = [Name]\n",
	"names.csv":  "name,value\nRad,wheel\n",
	"code.regex": `(?P<series>[A-Z]{2})-(?P<number>\d+)`,
	"order.abnf": "order = code \":\" 1*(SP / %x21-FF)\ncode = 2ALPHA \"-\" 1*DIGIT\n",
	"rows.jsonl": `{"text": "AB-12: Rad bis morgen", "now": "2026-03-04", "spans": [{"label": "Part", "start": 7, "end": 10}]}
{"text": "XY-345: Rad bis 1.3.2027", "now": "2025-01-01", "spans": [{"label": "Part", "start": 8, "end": 11}]}
{"text": "QR-6: Tür bis morgen", "now": "2025-12-31", "spans": [{"label": "Part", "start": 6, "end": 9}]}
{"text": "AB-12: Rad bis morgen", "now": "2025-12-31", "spans": [{"label": "Part", "start": 7, "end": 10}]}
{"text": "erledigt", "now": "2026-03-04", "spans": []}
`,
}

func TestOneVersionGivesOneResultEverywhere(t *testing.T) {
	inFolder(t, madeInEveryWay)
	url := lastWord(serving(t, 1, "serve", "--db", "library.db")[0])
	succeeds(t, "learn", "rows.jsonl", "-o", "learned.esp")
	var texts, times []any
	for _, row := range jsonLines(t, madeInEveryWay["rows.jsonl"]) {
		texts, times = append(texts, row.(object)["text"]), append(times, row.(object)["now"])
	}
	for file, value := range map[string]string{"due.esp": `"due":"2026-01-01"`, "learned.esp": `"Tür"`, "code.regex": `"345"`, "order.abnf": `"QR-6"`} {
		name, _, _ := strings.Cut(file, ".")
		version, rows := name+"@1", []string{"rows.jsonl", "--now-column", "now"}
		succeeds(t, append([]string{"push", file, "--server", url, "--publish", "--corpus"}, rows...)...)
		succeeds(t, "pull", version, "--server", url, "--format", "bundle", "-o", name+".xml")
		run := func(args ...string) string {
			return succeeds(t, append(append([]string{"run", "-q"}, args...), rows...)...)
		}
		score := func(args ...string) any {
			return jsonLines(t, succeeds(t, append(append([]string{"score", "--json"}, args...), rows...)...))[0]
		}
		same := func(where string, got, want any) {
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%s, %s:\ngot  %v\nwant %v", file, where, got, want)
			}
		}

		results, scored := run(file), score(file)
		if !strings.Contains(results, value) {
			t.Errorf("%s gives no %s in %s", file, value, results)
		}
		for _, source := range [][]string{{version, "--db", "library.db"}, {version, "--server", url}, {name + ".xml"}} {
			same("run "+strings.Join(source, " "), run(source...), results)
			same("score "+strings.Join(source, " "), score(source...), scored)
		}
		same("the general engine", run(file, "--engine", "dfa"), results)
		same("POST /parse", post(t, url+"/api/v1/parse", object{"grammar": version, "texts": texts, "now": times})["results"], jsonLines(t, results))
		same("POST /score", post(t, url+"/api/v1/score", object{"grammar": version})["fields"], scored.(object)["fields"])
	}
}

type object = map[string]any

func jsonLines(t *testing.T, lines string) (values []any) {
	t.Helper()
	for line := range strings.Lines(lines) {
		var value any
		if err := json.Unmarshal([]byte(line), &value); err != nil {
			t.Fatal(err)
		}
		values = append(values, value)
	}
	return values
}

func post(t *testing.T, url string, body object) (answer object) {
	t.Helper()
	content, _ := json.Marshal(body) // the test's own values
	response, err := http.Post(url, "application/json", bytes.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s %v %v", url, response.Status, answer, err)
	}
	return answer
}
