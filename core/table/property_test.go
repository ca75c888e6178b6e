package table

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
)

func randomText(random *rand.Rand, most int, pieces ...string) string {
	var text strings.Builder
	for range random.IntN(most + 1) {
		text.WriteString(pieces[random.IntN(len(pieces))])
	}
	return text.String()
}

func TestCSVAgreesWithTheStandardWriter(t *testing.T) {
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		var file strings.Builder
		out := csv.NewWriter(&file)
		out.Comma, out.UseCRLF = rune(",;\t|"[seed%4]), seed%3 == 0
		_ = out.Write([]string{"id", "text"})
		var want []string
		for id := range 1 + random.IntN(5) {
			want = append(want, randomText(random, 6, "a", "é", " ", ",", ";", "\t", "|", `"`, "\n"))
			if out.Comma == '\t' && strings.Contains(want[id], "\n") { // lines that have the header's tabs are rows
				want[id] = strings.ReplaceAll(want[id], "\t", "")
			}
			if strings.HasPrefix(want[id], "\n") && strings.HasSuffix(want[id], string(out.Comma)) { // two ditto marks
				want[id] += "a"
			}
			_ = out.Write([]string{fmt.Sprint(id), want[id]})
		}
		out.Flush()
		if _, rows, err := readAll("a.csv", strings.NewReader(file.String()), ReadOptions{}); !reflect.DeepEqual(textsOf(rows), want) {
			t.Fatalf("seed %d: %q gave %q, %v", seed, file.String(), textsOf(rows), err)
		}
	}
}

// Malformed text too gives the same rows however it is cut into reads.
func TestRowsDoNotDependOnHowBytesArrive(t *testing.T) {
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 1))
		start := [][2]string{{"a.txt", ""}, {"a.csv", "text,n\n"}, {"a.jsonl", "\"a\"\n"}, {"a.json", `["a",`}}[seed%4]
		content := start[1] + randomText(random, 30, "a", "text", " ", ",", `"`, `"`, "\n", "\r", "{", "}", "]", ":", `\`, "1", `{"text":`)
		opts := ReadOptions{Column: "text", Delimiter: ",", HeaderRow: 1, MaxRowBytes: 6 + random.IntN(40), MaxColumns: 3, Encoding: "utf-8"}
		opts.Format = FormatOf(start[0])
		_, whole, err1 := readAll(start[0], strings.NewReader(content), opts)
		_, piecemeal, err2 := readAll(start[0], iotest.OneByteReader(strings.NewReader(content)), opts)
		if (err1 == nil) != (err2 == nil) || err1 == nil && !reflect.DeepEqual(whole, piecemeal) {
			t.Fatalf("seed %d, limit %d: %q gave\n%+v, %v\n%+v, %v", seed, opts.MaxRowBytes, content, whole, err1, piecemeal, err2)
		}
	}
}
