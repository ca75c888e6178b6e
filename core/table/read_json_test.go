package table

import (
	"strings"
	"testing"
)

func TestJSONDocuments(t *testing.T) {
	const two = `{"old":[{"t":"a"}],"new":[{"t":"b"}]}`
	const titled = `{"t":"Stock","items":[{"t":"a"},{"t":"b"}]}` + "\n"
	checkReadings(t, []reading{
		{"a.json", "{\"version\":\"1\",\"items\":[\n{\"t\":\"a\"},\n{\"t\":\"b\"}\n]}", byColumn("t"), "a | b"},
		{"a.json", `{"links":[{"url":"u"}],"data":{"items":[{"t":"a"},{"t":"]}"}]},"n":2}`, byColumn("t"), "a | ]}"},
		{"a.json", "{\n \"t\": \"a\"\n}\n{\n \"t\": \"b\"\n}\n", byColumn("t"), "a | b"},
		{"a.json", two, ReadOptions{JSONPath: "new"}, "b"},
		{"a.json", two + "\n" + two, ReadOptions{JSONPath: "old"}, "a | a"},
		{"a.json", `{"items":["a","b"]}`, ReadOptions{JSONPath: "items"}, "a | b"},
		{"a.json", titled, ReadOptions{JSONPath: ".", Column: "t"}, "Stock"},
		{"a.json", `{"v":1,"items":[{"t":"a"},{"t":"b",},]}`, byColumn("t"), "a | <error>"},
		{"a.jsonl", `{"t":"a","tags":[{"t":1}` + "\n" + `{"t":"b"}`, byColumn("t"), "<error> | b"},
		{"a.jsonl", titled, byColumn("t"), "Stock"},
		{"a.json", `[{"t":"a"},{"t":},{"t":"b","t":"c"},{"t":"d"}]`, byColumn("t"), "a | <error> | <error> | d"},
	})
	checkRefusals(t, []reading{
		{"a.json", two, byColumn("t"), `json-path: "old", "new"`},
		{"a.json", titled, byColumn("t"), `json-path: "items", "."`},
		{"a.json", two, ReadOptions{JSONPath: "rows"}, `json-path: no array "rows"`},
		{"a.json", `{"items":[{"t":"a"},`, byColumn("t"), ": cut off"},
		{"a.csv", "t\na", ReadOptions{JSONPath: "items"}, "input-format: --json-path is for JSON"},
	})
}

func TestNestedAndLateKeys(t *testing.T) {
	const nested = `{"p":{"title":"a","tags":["x","y"]}}` + "\n" + `{"p":null}` + "\n" + `{"p":{"title":"b"}}`
	early := strings.Repeat(`{"n":1}`+"\n", aheadRows)
	checkReadings(t, []reading{
		{"a.jsonl", nested, byColumn("p.title"), "a |  | b"},
		{"a.jsonl", nested, byColumn("p.tags"), "x\ny |  | "},
		{"a.jsonl", nested, byColumn("p.tags.1"), "y |  | "},
		{"a.jsonl", nested, byColumn("p"), "<error> |  | <error>"},
		{"a.jsonl", `{"p.title":"a","p":{"title":"b"}}`, byColumn("p.title"), "a"},
		{"a.jsonl", early + `{"t":"a"}`, byColumn("t"), strings.Repeat(" | ", aheadRows) + "a"},
	})
	checkRefusals(t, []reading{
		{"a.jsonl", nested, byColumn("p.name"), `column: "p.title"`},
		{"a.jsonl", early + early, byColumn("t"), `column: no column "t"`},
	})
}

func TestJSONNumbersHaveOneReading(t *testing.T) {
	checkReadings(t, []reading{
		{"a.jsonl", `{"w":1.125}` + "\n" + `{"w":1e3}` + "\n" + `{"w":"1.125"}` + "\n" + `{"w":[1,250]}`, byColumn("w"), "1.1250 | 1000 | 1.125 | 1\n250"},
		{"a.json", `[1.125, -2]`, ReadOptions{}, "1.1250 | -2"},
	})
}

func FuzzJSONDocument(f *testing.F) {
	fuzzReader(f, "a.json", "{\"v\":1,\"data\":{\"items\":[\n{\"text\":[1,\"]\"]},\n\"b\"]},\"more\":[{}]}")
}

func TestBadJSONNamesItsCause(t *testing.T) {
	_, rows, err := readAll("a.jsonl", strings.NewReader(`{"text":"a"}`+"\n"+`{"text":"b",}`), ReadOptions{})
	if err != nil || len(rows) != 2 || !strings.HasPrefix(rows[1].Message, "line 2 is not valid JSON (invalid character ','") {
		t.Errorf("got %+v, %v", rows, err)
	}
}
