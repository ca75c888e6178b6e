package table

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func TestNowColumn(t *testing.T) {
	morning := time.Date(2026, 3, 4, 9, 30, 0, 0, time.UTC)
	book := excelize.NewFile()
	for cell, row := range map[string][]any{"A1": {"text", "Sent"}, "A2": {"a", morning}, "A3": {"b"}, "A4": {"c", 46085}} {
		noFault(t, book.SetSheetRow("Sheet1", cell, &row))
	}
	saved, err := book.WriteToBuffer()
	noFault(t, err)
	type stamped struct {
		Text string    `parquet:"text"`
		At   time.Time `parquet:"at,timestamp(millisecond)"`
		Day  int32     `parquet:"day,date"`
	}
	typed := parquetOf(t, stamped{"a", morning, 20516})

	for _, c := range []struct{ name, content, column, want string }{
		{"a.csv", "text,sent\na,2026-03-04\nb,\nc,03/04/2026\nd,2026-03-04 23:30:05.2-08:00\ne\n", "sent", "2026-03-04 - error 2026-03-04T23:30:05 -"},
		{"-", "sent,text\n2026-02-30,a\n2026-03-04T09:00,b\n", "1", "error 2026-03-04T09:00:00"},
		{"a.jsonl", `{"text":"a","m":{"at":"2026-03-04"}}` + "\n" + `{"text":"b","m":{"at":null}}` + "\n" + `{"text":"c","m":{"at":5}}`, "m.at", "2026-03-04 - error"},
		{"late.jsonl", `{"text":"a","n":1}` + "\n" + `{"sent":"2026-03-04","text":"b"}`, "sent", "- 2026-03-04"},
		{"a.xlsx", saved.String(), "sent", "2026-03-04T09:30:00 - error"},
		{"a.parquet", typed, "at", "2026-03-04T09:30:00"},
		{"a.parquet", typed, "day", "2026-03-04"},
	} {
		_, rows, err := readAll(c.name, struct{ io.Reader }{strings.NewReader(c.content)}, ReadOptions{NowColumn: c.column})
		noFault(t, err)
		var got []string
		for _, row := range rows {
			got = append(got, cmp.Or(string(row.Status), row.Now.String(), "-"))
		}
		if !slices.Equal(got, strings.Fields(c.want)) {
			t.Errorf("%s, column %s: got %q, want %s", c.name, c.column, got, c.want)
		}
	}
	wantReadError(t, "a.csv", "text,sent\na,\n", `no column "posted"`, ReadOptions{NowColumn: "posted"})
	wantReadError(t, "a.jsonl", `{"text":"a"}`, `no column "posted"`, ReadOptions{NowColumn: "posted"})
	wantReadError(t, "a.html", "<p>a", "has none", ReadOptions{NowColumn: "posted"})
}
