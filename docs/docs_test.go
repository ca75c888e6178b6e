//go:build unix

// Package docs_test runs what the manual shows.
//
// A block fenced as esp is a whole grammar: it must compile and pass its
// examples. A block whose fence also names a file is written to a folder that
// the page's later blocks share. A console block holds commands, each after
// "$ " and followed by its output, in which a line "…" stands for any lines.
// In an sh block, each espalier command and its flags must exist.
// Every link must lead to a file, and to a heading if it names one.
package docs_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
)

var (
	fence   = regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```$")
	command = regexp.MustCompile(`(?m)^(?:\w+=\S+ )*espalier ([a-z]+(?: [a-z]+)?)(.*)`)
	option  = regexp.MustCompile(` (--[a-z0-9-]+)`)
	link    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	code    = regexp.MustCompile("`[^`\n]*`")
	heading = regexp.MustCompile(`(?m)^#+ (.*)`)
	dropped = regexp.MustCompile(`[^\pL\pN_ -]`) // from a heading, to make its anchor
)

func pages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob("*.md")
	texts := map[string]string{}
	for _, path := range append(paths, "../README.md", "../CHANGELOG.md") {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(data)
	}
	return texts
}

// shell runs commands in one folder, with espalier on the path.
type shell struct{ bin, dir string }

func (s shell) run(line string) (string, error) {
	cmd := exec.Command("sh", "-c", line)
	cmd.Dir, cmd.Env = s.dir, append(os.Environ(), "PATH="+s.bin+":"+os.Getenv("PATH"), "HOME="+s.dir, "XDG_DATA_HOME="+s.dir)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func (s shell) write(t *testing.T, name, content string) {
	if err := os.WriteFile(filepath.Join(s.dir, name), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

// build returns a folder that holds the program.
func build(t *testing.T) string {
	bin := t.TempDir()
	if out, err := exec.Command("go", "build", "-o", filepath.Join(bin, "espalier"), "..").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return bin
}

func TestBlocks(t *testing.T) {
	bin := build(t)
	for path, text := range pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			s := shell{bin, t.TempDir()}
			for _, block := range fence.FindAllStringSubmatch(text, -1) {
				language, name, body := block[1], block[2], block[3]
				if name != "" {
					s.write(t, name, body)
				}
				switch language {
				case "esp":
					s.write(t, "block.esp", body)
					if out, err := s.run("espalier test block.esp"); err != nil {
						t.Errorf("%s\n%s", body, out)
					}
				case "console":
					s.session(t, body)
				case "sh":
					s.checkFlags(t, strings.ReplaceAll(body, "\\\n", ""))
				}
			}
		})
	}
}

func (s shell) session(t *testing.T, body string) {
	for _, step := range strings.Split("\n"+body, "\n$ ")[1:] {
		line, want, _ := strings.Cut(step, "\n")
		pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(want)), "…", "(?s:.*)")
		if got, _ := s.run(line); !regexp.MustCompile("^" + pattern + "$").MatchString(strings.TrimSpace(got)) {
			t.Errorf("$ %s\ngot\n%s\nwant\n%s", line, got, want)
		}
	}
}

func (s shell) checkFlags(t *testing.T, body string) {
	for _, c := range command.FindAllStringSubmatch(body, -1) {
		help, err := s.run(fmt.Sprintf("espalier %s --help", c[1]))
		if first, _, _ := strings.Cut(c[1], " "); err != nil || !strings.HasPrefix(help, "Usage: espalier "+first) {
			t.Errorf("%s: no such command", c[0])
		}
		own, _, _ := strings.Cut(c[2], " | ")
		own, _, _ = strings.Cut(own, " -- ")
		for _, flag := range option.FindAllStringSubmatch(own, -1) {
			if !regexp.MustCompile(flag[1] + `[= \n]`).MatchString(help) {
				t.Errorf("%s: no flag %s", c[0], flag[1])
			}
		}
	}
}

// anchors lists the anchors of a page's headings, as GitHub makes them.
func anchors(page string) (names []string) {
	for _, h := range heading.FindAllStringSubmatch(fence.ReplaceAllString(page, ""), -1) {
		names = append(names, strings.ReplaceAll(dropped.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-"))
	}
	return names
}

// brokenLinks lists the links in the page at path that lead to no file or no heading.
func brokenLinks(path, text string) (broken []string) {
	for _, l := range link.FindAllStringSubmatch(code.ReplaceAllString(fence.ReplaceAllString(text, ""), ""), -1) {
		file, anchor, target := l[1], l[2], text
		if file != "" {
			data, err := os.ReadFile(filepath.Join(filepath.Dir(path), file))
			if err != nil && !errors.Is(err, syscall.EISDIR) {
				broken = append(broken, l[0])
				continue
			}
			target = string(data)
		}
		if anchor != "" && !slices.Contains(anchors(target), anchor) {
			broken = append(broken, l[0])
		}
	}
	return broken
}

func TestBrokenLinksAreFound(t *testing.T) {
	const page = "## What `auto` chooses\n```sh\n# comment\n```\n" +
		"[a](#what-auto-chooses) [b](#comment) [c](commands.md#run) [d](commands.md#walk) [e](gone.md)"
	if got, want := brokenLinks("page.md", page), []string{"](#comment)", "](commands.md#walk)", "](gone.md)"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	texts := pages(t)
	for path, text := range texts {
		for _, l := range brokenLinks(path, text) {
			t.Errorf("%s: broken link %s", path, l)
		}
		if filepath.Dir(path) == "." && !strings.Contains(texts["../README.md"], "(docs/"+path+")") {
			t.Errorf("the README does not list %s", path)
		}
	}
}
