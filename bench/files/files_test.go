//go:build unix

// Package files measures reading and writing, alone and as a part of `espalier run`:
//
//	go test ./bench/files -run '^$' -bench . -benchtime 1x
package files

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
	"time"
)

// The grammar is about the cheapest that is of use, so that the cost of files shows.
const grammar = `@mode search
[Weight] = [Value][Unit] => {value: Value, unit: Unit}
[Value]  = [Decimal] @if(Decimal > 0)
[Unit]   = kg | kilo | kilos => "kg"
         | lb | lbs => "lb"
         | g => "g"
`

var titles = []string{
	"Basmati rice %v kg", `"Flour, fine, %vlbs / 7kg"`, "Café moulu wt:%vg", "Steel bolt M%v", `"Tray ""Deluxe"" %v kilos"`,
}

// build builds the program, and returns the folder that holds it.
func build(b *testing.B) string {
	b.Helper()
	folder := b.TempDir()
	if said, err := exec.Command("go", "build", "-o", filepath.Join(folder, "espalier"), "../..").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, said)
	}
	return folder
}

// setUp returns a folder that holds the program and its inputs.
func setUp(b *testing.B, rows int) string {
	b.Helper()
	folder := build(b)
	if err := os.WriteFile(filepath.Join(folder, "weight.esp"), []byte(grammar), 0o644); err != nil {
		b.Fatal(err)
	}
	writeItems(b, filepath.Join(folder, "items.csv"), rows)
	return folder
}

func writeLines(b *testing.B, name string, rows int, line func(id int, random *rand.Rand) string) {
	b.Helper()
	file, err := os.Create(name)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	out, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1))
	for id := range rows {
		fmt.Fprintln(out, line(id, random))
	}
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
}

func writeItems(b *testing.B, name string, rows int) {
	writeLines(b, name, 1+rows, func(id int, random *rand.Rand) string {
		if id == 0 {
			return "id,title,price"
		}
		title := fmt.Sprintf(titles[random.IntN(len(titles))], float64(1+random.IntN(5000))/10)
		return fmt.Sprintf("%d,%s,%d.99", id, title, random.IntN(100))
	})
}

type cost struct {
	Rows      float64 `json:"rows"`
	Matched   float64 `json:"matched"`
	wall, cpu float64
	peakBytes float64
}

func run(b *testing.B, folder string, flags ...string) cost {
	b.Helper()
	return measure(b, folder, append([]string{"run", "weight.esp", "items.csv", "-c", "title", "-q", "--stats"}, flags...)...)
}

// measure runs the program, which may write its statistics to standard error and nothing else.
func measure(b *testing.B, folder string, args ...string) (c cost) {
	b.Helper()
	command := exec.Command("./espalier", args...)
	out, err := os.Create(filepath.Join(folder, "stdout"))
	if err != nil {
		b.Fatal(err)
	}
	defer out.Close()
	var said bytes.Buffer
	command.Dir, command.Stdout, command.Stderr = folder, out, &said
	start := time.Now()
	if err := command.Run(); err != nil || said.Len() > 0 && json.Unmarshal(said.Bytes(), &c) != nil {
		b.Fatalf("%v: %s", err, &said)
	}
	c.wall = time.Since(start).Seconds()
	c.cpu = (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
	if c.peakBytes = float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss); runtime.GOOS != "darwin" {
		c.peakBytes *= 1024
	}
	return c
}

// BenchmarkTenMillionRows should peak under 200 MB.
func BenchmarkTenMillionRows(b *testing.B) {
	folder := setUp(b, 10_000_000)
	for _, format := range []string{"csv", "parquet"} {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				c := run(b, folder, "-o", "out."+format)
				b.ReportMetric(c.peakBytes/1e6, "peak-MB")
				b.ReportMetric(c.Rows/c.wall, "rows/s")
				b.ReportMetric(c.Rows/c.cpu, "rows/cpu-s")
			}
		})
	}
}
