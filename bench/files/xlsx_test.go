//go:build unix

package files

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// workbook makes a sheet of numbers, dates and shared texts, as Excel would save it.
func workbook(b *testing.B, rows, columns int) []byte {
	b.Helper()
	book, row := excelize.NewFile(), make([]any, columns)
	for line := range rows + 1 {
		for i := range row {
			row[i] = []any{line, fmt.Sprintf("Basmati rice %d kg", line), float64(line) + 0.99, time.Date(2020, 1, line, 0, 0, 0, 0, time.UTC)}[i%4]
			if line == 0 {
				row[i] = fmt.Sprint("name", i)
			}
		}
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("A", line+1), &row); err != nil {
			b.Fatal(err)
		}
	}
	content, err := book.WriteToBuffer()
	if err != nil {
		b.Fatal(err)
	}
	return content.Bytes()
}

func readWithExcelize(content []byte) (rows int, err error) {
	book, err := excelize.OpenReader(bytes.NewReader(content))
	if err != nil {
		return 0, err
	}
	defer book.Close()
	sheet, err := book.Rows("Sheet1")
	for rows = -1; err == nil && sheet.Next(); rows++ {
		_, err = sheet.Columns()
	}
	return rows, err
}

// BenchmarkXLSXBesideExcelize should read at least 3 times as fast as excelize's row reader.
func BenchmarkXLSXBesideExcelize(b *testing.B) {
	const rows = 50_000
	content := workbook(b, rows, 4)
	for b.Loop() {
		ours, theirs := readingTime(b, readAs("xlsx", "name1"), content, rows), readingTime(b, readWithExcelize, content, rows)
		b.ReportMetric(theirs/ours, "x-excelize")
		b.ReportMetric(rows/ours, "rows/cpu-s")
	}
}

// BenchmarkXLSXWidth reads the same number of cells in 1,600 columns and in 16,000.
// Time that is linear in the columns gives a ratio near 1.
func BenchmarkXLSXWidth(b *testing.B) {
	narrow, wide := workbook(b, 199, 1600), workbook(b, 19, 16_000)
	for b.Loop() {
		b.ReportMetric(readingTime(b, readAs("xlsx", "name1"), wide, 19)/readingTime(b, readAs("xlsx", "name1"), narrow, 199), "wide/narrow")
	}
}
