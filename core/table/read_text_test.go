package table

import (
	"strings"
	"testing"
)

func TestRowsOfSeveralLines(t *testing.T) {
	const log = "intro\n2020 a\r\n  at 1999\n\n  b\n\n2021 c\n"
	checkReadings(t, []reading{
		{"a.log", log, ReadOptions{RecordStart: `^\d{4}`}, "intro | 2020 a\n  at 1999\n\n  b | 2021 c"},
		{"a.log", log, ReadOptions{RecordStart: `^\d{4}`, MaxRowBytes: 12}, "intro | <limit> | 2021 c"},
		{"a.txt", "\na\nb\n \n\nc", ReadOptions{Records: "paragraph"}, "a\nb | c"},
		{"a.txt", "a\n\nb\n", ReadOptions{Records: "file"}, "a\n\nb"},
		{"a.txt", "\uFEFFa\r\n\rb\r\n", ReadOptions{Records: "exact"}, "a\r\n\rb\r\n"},
	})
	checkRefusals(t, []reading{
		{"a.txt", log, ReadOptions{RecordStart: "("}, "record-start: missing closing )"},
		{"a.txt", log, ReadOptions{Records: "page"}, `records: not "page"`},
		{"a.csv", log, ReadOptions{Records: "file"}, "input-format: for text files"},
	})
}

func TestWhichFilesArePages(t *testing.T) {
	const declared = "\n<!DOCTYPE html>\n<p>2 kg</p>\n"
	for _, c := range []struct {
		name, content string
		page          bool
	}{
		{"a.HTM", "<p>2 kg</p>\n<p>1 kg</p>", true},
		{"a.html.gz", gzipped(declared), true},
		{"standard input", declared, true},
		{"a.txt", declared, false},
		{"standard input", "<b>2 kg</b>\n<b>1 kg</b>", false},
	} {
		_, rows, err := readAll(c.name, strings.NewReader(c.content), ReadOptions{})
		if err != nil || rows[0].Page != c.page || (len(rows) == 1) != c.page {
			t.Errorf("%s %q: got %+v, %v", c.name, c.content, rows, err)
		}
	}
}

func TestARecordStartHasALimit(t *testing.T) {
	checkReadings(t, []reading{{"a.log", "a\nb", ReadOptions{RecordStart: `^\d{990}`}, "a\nb"}})
	checkRefusals(t, []reading{
		{"a.log", "a", ReadOptions{RecordStart: `(a?){1000}`}, "record-start: over the limit"},
		{"a.log", "a", ReadOptions{RecordStart: strings.Repeat("(?:)", 300)}, "record-start: over the limit"},
	})
}
