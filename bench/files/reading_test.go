//go:build unix

package files

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core/table"
)

// cpuTime returns the CPU seconds that this process spends on some work.
func cpuTime(b *testing.B, work func()) float64 {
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
	work()
	return spent() - start
}

// readingTime returns the CPU seconds that reading takes, and checks the number of rows.
func readingTime(b *testing.B, read func([]byte) (int, error), content []byte, rows int) float64 {
	b.Helper()
	return cpuTime(b, func() {
		if n, err := read(content); err != nil || n != rows {
			b.Fatalf("read %d of %d rows: %v", n, rows, err)
		}
	})
}

// countRows calls next until it fails or returns io.EOF.
func countRows(next func() error) (rows int, err error) {
	for ; ; rows++ {
		if err := next(); errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return rows, err
		}
	}
}

func readAs(format, column string) func([]byte) (int, error) {
	return func(content []byte) (int, error) {
		r, err := table.NewReader("items", bytes.NewReader(content), table.ReadOptions{Format: format, Column: column})
		if err != nil {
			return 0, err
		}
		defer r.Close()
		return countRows(func() error {
			_, err := r.Read()
			return err
		})
	}
}

func readWithEncodingCSV(content []byte) (int, error) {
	r := csv.NewReader(bytes.NewReader(content))
	rows, err := countRows(func() error {
		_, err := r.Read()
		return err
	})
	return rows - 1, err
}

func readWithEncodingJSON(content []byte) (int, error) {
	d := json.NewDecoder(bytes.NewReader(content))
	var row struct {
		ID, Price float64
		Title     string
	}
	return countRows(func() error { return d.Decode(&row) })
}

func readWithBufio(content []byte) (int, error) {
	r := bufio.NewReader(bytes.NewReader(content))
	return countRows(func() error {
		_, err := r.ReadString('\n')
		return err
	})
}

// BenchmarkReading sets the CPU time of each reader of text against that of the
// standard library's, which finds no header and checks no encoding.
func BenchmarkReading(b *testing.B) {
	const rows = 500_000
	_, plain, records := items(b, rows)
	quoted := []byte("id,title,price\r\n")
	var objects, lines []byte
	for _, cells := range records {
		quoted = fmt.Appendf(quoted, "\"%s\",\"%s\",\"%s\"\r\n", cells[0], bytes.ReplaceAll([]byte(cells[1]), []byte(`"`), []byte(`""`)), cells[2])
		objects = fmt.Appendf(objects, `{"id":%s,"title":%q,"price":%s}`+"\n", cells[0], cells[1], cells[2])
		lines = fmt.Appendln(lines, cells[1])
	}
	for _, c := range []struct {
		name, format string
		content      []byte
		peer         func([]byte) (int, error)
	}{
		{"text", "text", lines, readWithBufio},
		{"csv", "csv", plain, readWithEncodingCSV},
		{"quoted-crlf", "csv", quoted, readWithEncodingCSV},
		{"jsonl", "jsonl", objects, readWithEncodingJSON},
	} {
		b.Run(c.name, func(b *testing.B) {
			var ours, theirs float64
			for b.Loop() {
				ours += readingTime(b, readAs(c.format, "title"), c.content, rows)
				theirs += readingTime(b, c.peer, c.content, rows)
			}
			b.ReportMetric(ours/theirs, "ours/stdlib")
			b.ReportMetric(float64(b.N)*rows/ours, "rows/cpu-s")
		})
	}
}
