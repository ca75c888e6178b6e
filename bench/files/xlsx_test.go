//go:build unix

package files

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/espalier-ide/espalier/core/table"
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

// readingTime returns the CPU seconds that reading takes, and checks the number of rows.
func readingTime(b *testing.B, read func([]byte) (int, error), content []byte, rows int) float64 {
	b.Helper()
	spent := func() float64 {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			b.Fatal(err)
		}
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
	}
	runtime.GC()
	start := spent()
	if n, err := read(content); err != nil || n != rows {
		b.Fatalf("read %d of %d rows: %v", n, rows, err)
	}
	return spent() - start
}

func readOurs(content []byte) (rows int, err error) {
	r, err := table.NewReader("a.xlsx", bytes.NewReader(content), table.ReadOptions{Column: "name1"})
	if err != nil {
		return 0, err
	}
	defer r.Close()
	for ; ; rows++ {
		if _, err := r.Read(); errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return rows, err
		}
	}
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
		ours, theirs := readingTime(b, readOurs, content, rows), readingTime(b, readWithExcelize, content, rows)
		b.ReportMetric(theirs/ours, "x-excelize")
		b.ReportMetric(rows/ours, "rows/cpu-s")
	}
}

// BenchmarkXLSXWidth reads the same number of cells in 1,600 columns and in 16,000.
// Time that is linear in the columns gives a ratio near 1.
func BenchmarkXLSXWidth(b *testing.B) {
	narrow, wide := workbook(b, 199, 1600), workbook(b, 19, 16_000)
	for b.Loop() {
		b.ReportMetric(readingTime(b, readOurs, wide, 19)/readingTime(b, readOurs, narrow, 199), "wide/narrow")
	}
}
