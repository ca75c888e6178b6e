package syntax

import (
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/now"
)

// Form describes a directive.
type Form struct {
	Keyword string
	Usage   string
	Values  []string // all that it takes, if they are fixed
	Setting bool     // it may stand once in a file
}

// Forms lists every directive.
var Forms = []Form{
	{Keyword: "root", Usage: "@root Name", Setting: true},
	{Keyword: "mode", Usage: "@mode full|search", Values: []string{"full", "search"}, Setting: true},
	{Keyword: "tokenizer", Usage: "@tokenizer NAME", Setting: true},
	{Keyword: "case", Usage: "@case sensitive|insensitive", Values: []string{"sensitive", "insensitive"}, Setting: true},
	{Keyword: "accents", Usage: "@accents match|ignore", Values: []string{"match", "ignore"}, Setting: true},
	{Keyword: "skip", Usage: "@skip `regular expression`"},
	{Keyword: "locale", Usage: "@locale TAG", Setting: true},
	{Keyword: "input", Usage: "@input text|html", Values: []string{"text", "html"}, Setting: true},
	{Keyword: "capture", Usage: "@capture Name [as Column]"},
	{Keyword: "import", Usage: "@import SOURCE [as Prefix]"},
	{Keyword: "export", Usage: "@export Name…"},
	{Keyword: "annotator", Usage: "@annotator Name list|grammar SOURCE"},
	{Keyword: "entities", Usage: "@entities SOURCE"},
	{Keyword: "example", Usage: `@example "text" [now TIME] [=> {Name: [values…]}]`},
	{Keyword: "reject", Usage: `@reject "text" [now TIME]`},
}

// FormOf returns the form of a directive. It is zero for an unknown keyword.
func FormOf(keyword string) Form {
	for _, form := range Forms {
		if form.Keyword == keyword {
			return form
		}
	}
	return Form{}
}

// Keywords returns the keyword of every directive.
func Keywords() []string {
	keywords := make([]string, len(Forms))
	for i, form := range Forms {
		keywords[i] = form.Keyword
	}
	return keywords
}

func (p *parser) directive() {
	start := p.pos
	p.pos++
	keyword := p.take(isAlphanumeric).Text
	d := directiveReader{parser: p, form: FormOf(keyword), start: start, before: p.errors}
	switch keyword {
	case "example", "reject":
		d.example()
	case "if", "confidence":
		p.fail(p.from(start), "@%s is a clause; put it on its rule's line, after the pattern", keyword)
		p.abandonClause()
	default:
		if d.form.Keyword == "" {
			p.unknownDirective(p.from(start), keyword)
		} else {
			d.read()
		}
	}
}

func (p *parser) unknownDirective(at Span, keyword string) {
	if near := Nearest(keyword, Keywords()); near != "" {
		p.mend(at, "@"+near, "@%s is no directive; did you mean @%s?", keyword, near)
	} else {
		p.fail(at, "@%s is no directive; there are @%s", clip.Brief(keyword), strings.Join(Keywords(), ", @"))
	}
}

// directiveReader reads the rest of one directive, and reports its first fault.
type directiveReader struct {
	*parser
	form   Form
	start  int
	before int // the count of errors at the start
}

func (d *directiveReader) failed() bool { return d.errors > d.before }

func (d *directiveReader) read() {
	out := Directive{Keyword: d.form.Keyword}
	switch out.Keyword {
	case "root":
		out.Value = d.name()
	case "capture":
		if out.Value = d.name(); d.takes("as") {
			out.As = d.operand()
		}
	case "import":
		if out.Value = d.operand(); d.takes("as") {
			out.As = d.name()
		}
	case "export":
		out.Names = d.names()
	case "skip":
		out.Value = d.backticked()
	case "annotator":
		out.As = d.name()
		out.Grammar = d.oneOf([]string{"list", "grammar"}).Text == "grammar"
		out.Value = d.operand()
	default:
		out.Value = d.oneOf(d.form.Values)
	}
	if out.Span = d.end(); !d.failed() && (!d.form.Setting || d.firstSetting(out)) {
		d.file.Directives = append(d.file.Directives, out)
	}
}

// firstSetting reports whether no line above sets the same thing.
func (d *directiveReader) firstSetting(setting Directive) bool {
	i, seen := d.settings[setting.Keyword]
	if !seen {
		if d.settings == nil {
			d.settings = map[string]int{}
		}
		d.settings[setting.Keyword] = len(d.file.Directives)
		return true
	}
	first := d.file.Directives[i]
	line, _ := d.file.Position(first.Span.Start)
	d.report(Problem{Span: setting.Span, Code: CodeDuplicate, Warning: first.Value.Text == setting.Value.Text},
		"line %d already says @%s %s; remove one of the two", line, first.Keyword, clip.Brief(first.Value.Text))
	return false
}

func (d *directiveReader) example() {
	out := Example{Reject: d.form.Keyword == "reject"}
	if d.skipBlanks(); d.peek() == '[' {
		out.Root = d.exampleRoot()
	}
	if d.skipBlanks(); d.failed() {
		return
	}
	if d.peek() != '"' {
		d.fail(d.trimmed(d.start).Span, "@%s needs a text in double quotes: %s", d.form.Keyword, d.form.Usage)
		return
	}
	text, _ := d.quoted()
	out.Text, out.TextSpan = text.Text, text.Span
	if d.takes("now") {
		out.Now = d.operand()
		if _, err := now.Parse(out.Now.Text); err != nil {
			d.fail(out.Now.Span, "%v", err)
		}
	}
	d.skipBlanks()
	if arrow := d.pos; d.accept("=>") {
		if out.Want = d.value(arrow); out.Reject {
			d.fail(Span{arrow, arrow + 2}, "a rejected text has no values; remove => and what follows, or write @example")
		}
	}
	if out.Span = d.end(); !d.failed() {
		d.file.Examples = append(d.file.Examples, out)
	}
}

// exampleRoot reads the [Name] before an example's text.
func (d *directiveReader) exampleRoot() Word {
	start := d.pos
	d.pos++
	name := d.take(IsNameRune)
	if name.Text == "" || !d.accept("]") {
		d.fail(d.from(start), `a name in brackets must stand here, as in @%s [Unit] "kg"`, d.form.Keyword)
	}
	return name
}

// names reads one name or more, up to the end of the line.
func (d *directiveReader) names() []Word {
	names := []Word{d.name()}
	for d.skipBlanks(); !d.atEnd() && !d.failed(); d.skipBlanks() {
		names = append(names, d.name())
	}
	return names
}

// operand reads a word, or a text in quotes.
func (d *directiveReader) operand() (w Word) {
	if d.skipBlanks(); d.failed() {
		return w
	}
	if d.peek() == '"' {
		w, _ = d.quoted()
	} else {
		w = d.take(isOperandRune)
	}
	if w.Text == "" && !d.failed() {
		d.fail(d.trimmed(d.start).Span, "@%s is not complete; write %s", d.form.Keyword, d.form.Usage)
	}
	return w
}

// backticked reads a regular expression in backticks.
func (d *directiveReader) backticked() Word {
	if d.skipBlanks(); d.peek() != '`' {
		d.fail(d.trimmed(d.start).Span, "@%s needs a regular expression in backticks, such as `--[^\\n]*`", d.form.Keyword)
		return Word{}
	}
	p, _ := d.regexp()
	return Word{p.Span, p.Text}
}

func isOperandRune(r rune) bool { return r != '#' && !IsSpace(r) }

// name reads a name, with or without its brackets.
func (d *directiveReader) name() Word {
	w := d.operand()
	if d.failed() {
		return w
	}
	if written := d.src[w.Span.Start:w.Span.End]; len(written) > 2 && written[0] == '[' && written[len(written)-1] == ']' {
		w = Word{Span{w.Span.Start + 1, w.Span.End - 1}, written[1 : len(written)-1]}
	}
	if written := d.src[w.Span.Start:w.Span.End]; !IsName(written) {
		d.fail(w.Span, "%s is no name, which holds only letters, digits, _, - and .; write %s", clip.Brief(written), d.form.Usage)
	}
	return w
}

// oneOf reads an operand, which must be among the values if there are any.
func (d *directiveReader) oneOf(values []string) Word {
	w := d.operand()
	if d.failed() || values == nil || slices.Contains(values, w.Text) {
		return w
	}
	if near := Nearest(w.Text, values); near != "" {
		d.mend(w.Span, near, "@%s does not know %s; did you mean %s?", d.form.Keyword, w.Text, near)
	} else {
		d.fail(w.Span, "@%s does not know %s; write %s", d.form.Keyword, clip.Brief(w.Text), d.form.Usage)
	}
	return w
}

// takes moves past a word if that comes next.
func (d *directiveReader) takes(text string) bool {
	d.skipBlanks()
	start := d.pos
	if d.take(isOperandRune).Text == text {
		return true
	}
	d.pos = start
	return false
}

// end checks that nothing is left of the line, and returns the directive's place.
func (d *directiveReader) end() Span {
	d.skipBlanks()
	span := d.trimmed(d.start).Span
	if start := d.pos; !d.atEnd() && !d.failed() {
		d.skipLine()
		rest := d.trimmed(start)
		d.fail(rest.Span, "%s is too much for this line; write %s", clip.Brief(rest.Text), d.form.Usage)
	}
	return span
}
