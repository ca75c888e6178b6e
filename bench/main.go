//go:build unix

// Command bench times Espalier beside its peers, in one run, and prints the
// ratios as Markdown tables.
//
//	go run ./bench [flags] [suite ...]
//
// Every figure is the best of several fresh processes. This program imports
// nothing of the product and keeps little in memory, because Linux counts a
// parent's peak memory into its child's.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

type suite struct {
	name, about string
	run         func(*bench) error
	usual       bool // it runs when none is named
}

var suites = []suite{
	{"parse", "general parsing beside libmarpa, nearley, Lark and NLTK", (*bench).parse, true},
	{"search", "grammars beside their regular expressions in PCRE2's JIT and Go's regexp", (*bench).search, true},
	{"extract", "std/date and std/weight beside Recognizers-Text and chrono", (*bench).extract, true},
	{"noise", "search beside noise rules, and what validators save", (*bench).noise, true},
	{"scale", "time and memory up to 1,000,000 tokens", (*bench).scale, true},
	{"compile", "loading a large grammar, and recompiling on a keystroke", (*bench).compile, true},
	{"workers", "two workers beside one", (*bench).workers, true},
	{"lists", "a list of 1,000,000 names beside one of 100", goSuite(".", "./bench/lists"), false},
	{"suggest", "the search for suggestions beside a plain run", goSuite(".", "./bench/suggest"), false},
	{"files", "whole runs beside Polars, 10,000,000 rows, readers, writers and scoring", (*bench).files, false},
	{"editor", "edits of a million rows beside release c180171, key press to paint in Chromium, and 100 editors at once", (*bench).editor, false},
	{"engines", "every engine and filter on each workload", goSuite("Workloads", "-benchtime=1x", "./core/internal/enginetest"), false},
	{"papers", "the headlines of the papers behind the other engines", goSuite("Paper", "-benchtime=1x", "./core/internal/match/engine/..."), false},
}

// bench is one run.
type bench struct {
	data    string // the folder of public data sets
	dir     string // for workloads and binaries
	binary  string
	before  string // another espalier, or ""
	repeats int
	timeout time.Duration
	only    string
}

func main() {
	log.SetFlags(0)
	b := &bench{}
	flag.StringVar(&b.data, "data", filepath.Join("..", "shared", "data"), "the `folder` of public data; workloads that need it are skipped without it")
	flag.IntVar(&b.repeats, "repeats", 5, "take the best of this many runs (fewer of a slow one)")
	flag.DurationVar(&b.timeout, "timeout", 30*time.Second, "give up on a peer after this long")
	flag.StringVar(&b.only, "peers", "", "comma-separated `names` of the peers to run (default all)")
	flag.StringVar(&b.before, "before", "", "an earlier espalier `program` to time too, in parse, search and editor")
	flag.Usage = usage
	flag.Parse()
	if err := b.run(flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func usage() {
	log.Print("usage: go run ./bench [flags] [suite ...]\n\nSuites (* only when named):")
	for _, s := range suites {
		mark := "*"
		if s.usual {
			mark = " "
		}
		log.Printf("  %-8s%s %s", s.name, mark, s.about)
	}
	log.Print("\nFlags:")
	flag.PrintDefaults()
}

func (b *bench) run(names []string) (err error) {
	for _, name := range names {
		if !slices.ContainsFunc(suites, func(s suite) bool { return s.name == name }) {
			return fmt.Errorf("%q is not a suite; see go run ./bench -h", name)
		}
	}
	if _, err := os.Stat(peersDir); err != nil {
		return errors.New("run this from the top of the repository")
	}
	for _, path := range []*string{&b.data, &b.before} { // go test runs in each package's folder
		if *path != "" {
			if *path, err = filepath.Abs(*path); err != nil {
				return err
			}
		}
	}
	if b.dir, err = os.MkdirTemp("", "espalier-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	if b.binary, err = b.build(".", "espalier"); err != nil {
		return err
	}
	fmt.Printf("%s, %s/%s, %d cores%s\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), processor())
	for _, s := range suites {
		if slices.Contains(names, s.name) || len(names) == 0 && s.usual {
			fmt.Printf("\n## %s: %s\n\n", s.name, s.about)
			if err := s.run(b); err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
		}
	}
	return nil
}

func (b *bench) build(pkg, name string) (string, error) {
	binary := filepath.Join(b.dir, name)
	return binary, goCommand("build", "-o", binary, pkg)
}

func goCommand(args ...string) error {
	cmd := exec.Command("go", args...)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	return cmd.Run()
}

func goSuite(pattern string, args ...string) func(*bench) error {
	return func(*bench) error { return goBenchmarks(pattern, args...) }
}

func (b *bench) files() error {
	return goBenchmarks(".", "-benchtime=1x", "./bench/files", "-data", b.data)
}

func (b *bench) editor() error {
	return goBenchmarks(".", "-benchtime=1x", "./bench/editor", "-data", b.data, "-release", b.before)
}

// goBenchmarks runs the benchmarks of some packages.
func goBenchmarks(pattern string, args ...string) error {
	fmt.Println("```")
	defer fmt.Println("```")
	return goCommand(append([]string{"test", "-run", "^$", "-timeout", "30m", "-p", "1", "-bench", pattern}, args...)...)
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // Elsewhere the name is left out.
	for line := range strings.Lines(string(info)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return " of " + strings.TrimSpace(name)
		}
	}
	return ""
}
