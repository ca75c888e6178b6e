package relearn

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// line is a rule, a directive, an example or a comment, with any comment at its end.
type line struct {
	syntax.Line
	text   string // as it was typed, with its indentation
	body   string // of a rule: the text after its = or |
	remark string
	gap    bool // a blank line comes before it
	own    bool // a person wrote or changed it
}

// file is a grammar's lines, and the fingerprints of those that learning wrote.
type file struct {
	lines []line
	stamp map[string]bool
}

const (
	stampTitle  = "# Learning again replaces only the lines with these fingerprints:"
	stampPrefix = "#: "
	printSize   = 4 // characters
)

var (
	stampLine  = regexp.MustCompile(`^` + stampPrefix + `((?:[\w-]{4})+)$`)
	wholeStamp = regexp.MustCompile(`(?m)^(\r?\n)?` + stampTitle + `\r?\n` + stampPrefix + `[\w-]*\r?$\n?`)
)

func read(source string) (file, error) {
	parsed := syntax.Parse(syntax.WithLineEnds(strings.TrimPrefix(source, syntax.BOM), "\n"), 0)
	if problem, broken := parsed.FirstError(); broken {
		number, _ := parsed.Position(problem.Span.Start)
		return file{}, fmt.Errorf("line %d of the grammar has an error: %s", number, problem.Message)
	}
	f, end := file{stamp: map[string]bool{}}, 0
	for _, l := range parsed.Lines() {
		space, text := parsed.Source[end:l.Span.Start], parsed.Text(l.Span)
		breaks := strings.Count(space, "\n")
		end = l.Span.End
		if breaks == 0 && len(f.lines) > 0 {
			last := &f.lines[len(f.lines)-1]
			last.text, last.remark = last.text+space+text, "  "+text
		} else if prints := stampLine.FindStringSubmatch(text); prints != nil {
			for print := range slices.Chunk([]byte(prints[1]), printSize) {
				f.stamp[string(print)] = true
			}
		} else if text != stampTitle {
			next := line{Line: l, text: space[strings.LastIndexByte(space, '\n')+1:] + text, gap: breaks > 1}
			if l.Rule != nil {
				next.body = parsed.Source[l.Rule.Body.Start:end]
			}
			f.lines = append(f.lines, next)
		}
	}
	return f, nil
}

// fingerprint stands for what a line says, however it is formatted.
func (l line) fingerprint() string {
	says := strings.TrimSpace(l.text)
	switch {
	case l.Rule != nil:
		says = fmt.Sprint(l.topic(), " ", strings.Join(strings.Fields(l.Rule.Pattern.String()+" "+l.Rule.Clauses()), " "), l.remark)
		if strings.Contains(l.body, "\n") && strings.Contains(l.body, "#") { // a comment inside it is no part of the pattern
			says += strings.Join(strings.Fields(l.body), "")
		}
	case l.Directive != nil:
		says = l.Directive.String() + l.remark
	case l.Example != nil:
		says = l.Example.String() + l.remark
	}
	return printOf(says)
}

// printOfAlternative stands for one of a rule's alternatives, on whichever line and with whichever clauses.
func (l line) printOfAlternative(p syntax.Pattern) string {
	return printOf("|" + l.topic() + p.String())
}

// prints returns the fingerprints of a line and of its alternatives.
func (l line) prints() []string {
	prints := []string{l.fingerprint()}
	for _, p := range l.alternatives() {
		prints = append(prints, l.printOfAlternative(p))
	}
	return prints
}

func printOf(text string) string {
	sum := sha256.Sum256([]byte(text))
	return base64.RawURLEncoding.EncodeToString(sum[:])[:printSize]
}

// name is that of a rule, and "" for any other line.
func (l line) name() string {
	if l.Rule == nil {
		return ""
	}
	return l.Rule.Name.Text
}

func (l line) is(keyword string) bool { return l.Directive != nil && l.Directive.Keyword == keyword }

// topic is what neighbouring lines share if they belong together.
func (l line) topic() string {
	switch {
	case l.Rule != nil && l.Rule.Extend:
		return "[" + l.name() + "] +="
	case l.Rule != nil:
		return "[" + l.name() + "] ="
	case l.Directive != nil:
		return "@" + l.Directive.Keyword
	case l.Example != nil:
		return "@example"
	}
	return "#"
}

// subject is what a line that is no rule decides. Two lines with one subject would repeat or contradict each other.
func (l line) subject() string {
	switch {
	case l.Example != nil:
		return "@example " + l.Example.Text
	case l.is("capture"):
		return "@capture " + l.Directive.Value.Text
	case l.Directive != nil && syntax.FormOf(l.Directive.Keyword).Setting:
		return l.topic()
	}
	return l.fingerprint()
}

func (l line) alternatives() []syntax.Pattern {
	if l.Rule == nil {
		return nil
	} else if l.Rule.Pattern.Kind == syntax.Choice {
		return l.Rule.Pattern.Items
	}
	return []syntax.Pattern{l.Rule.Pattern}
}

func (l line) alternativesNotIn(prints map[string]bool) []syntax.Pattern {
	return slices.DeleteFunc(slices.Clone(l.alternatives()), func(p syntax.Pattern) bool { return prints[l.printOfAlternative(p)] })
}

// trim takes some alternatives from a rule, unless they are all that it has.
func (l *line) trim(prints map[string]bool) {
	left := l.alternativesNotIn(prints)
	if len(left) == 0 || len(left) == len(l.alternatives()) {
		return
	}
	l.Rule.Pattern.Items = left
	if len(left) == 1 {
		l.Rule.Pattern = left[0]
	}
	l.body = l.Rule.Pattern.String() + " " + l.Rule.Clauses()
}

// uses returns the names that a line needs to be defined.
func (l line) uses() (names []string) {
	switch {
	case l.Rule != nil:
		l.Rule.Pattern.Walk(func(p *syntax.Pattern) {
			if p.Kind == syntax.Name {
				names = append(names, p.Text)
			}
		})
	case l.is("capture") || l.is("root"):
		names = append(names, l.Directive.Value.Text)
	case l.is("export"):
		names = strings.Fields(l.Directive.NameList())
	case l.Example != nil && l.Example.Root.Text != "":
		names = append(names, l.Example.Root.Text)
	}
	return names
}

// write formats the learned lines, and leaves the others as they were typed.
func write(lines []line) (string, error) {
	above := "" // the topic of the last rule
	for i := range lines {
		l := &lines[i]
		if l.Rule == nil {
			continue
		}
		if continued := l.topic() == above; l.own && l.Rule.Continued && !continued || !l.own && (!continued || l.gap) {
			l.text = l.topic() + " " + l.body + l.remark
		} else if !l.own {
			l.text = "| " + l.body + l.remark
		}
		above = l.topic()
	}
	formatted, err := read(syntax.Format(syntax.Parse(join(lines), 0)))
	if err != nil || len(formatted.lines) != len(lines) {
		return "", fmt.Errorf("the learned lines do not fit among the grammar's own: %v", err) //nolint:errorlint // it may be nil
	}
	for i := range lines {
		if !lines[i].own {
			lines[i].text = formatted.lines[i].text
		}
	}
	return join(lines), nil
}

func join(lines []line) string {
	var b strings.Builder
	for i, l := range lines {
		if l.gap && i > 0 {
			b.WriteByte('\n')
		}
		b.WriteString(l.text + "\n")
	}
	return b.String()
}

// StampLines is how many lines the fingerprints add to a file.
const StampLines = 3

// stampOf writes the comment that holds some fingerprints.
func stampOf(prints map[string]bool) string {
	return "\n" + stampTitle + "\n" + stampPrefix + strings.Join(slices.Sorted(maps.Keys(prints)), "") + "\n"
}
