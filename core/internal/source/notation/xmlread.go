package notation

// A document means what its elements say. Each becomes a line of .esp text, in
// the spelling of its "written" attribute only if that reads back, in its place,
// as just what the element says. So a program that edits elements need not know
// of spelling, and no attribute or expression can slip in another rule.

import (
	"encoding/base64"
	resyntax "regexp/syntax"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/oldtext"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// draft is an element on its way to .esp text.
type draft struct {
	from    *element
	plain   string // what the element says
	written string // the spelling to try
	before  string // white space
	ifs     int
	span    syntax.Span // in the text last put together
}

func readXML(data []byte, maxNesting int) (*Document, error) {
	root, err := readTree(data, maxNesting, checkElement)
	if err != nil {
		return nil, err
	}
	if err := checkText(root); err != nil {
		return nil, err
	}
	if version, _ := strconv.Atoi(root.get("version")); version == 1 {
		upgradeRules(root)
	}
	doc := &Document{}
	if doc.File, err = readLines(root, maxNesting); err != nil {
		return nil, err
	}
	var packed []*element
	for _, e := range root.children {
		if e.name == "bundle" {
			packed = append(packed, e.children...)
		}
	}
	if doc.Bundled, err = readBundle(packed, maxNesting); err != nil {
		return nil, err
	}
	return doc, nil
}

// upgradeRules keeps the meaning of the rules in a document of version 1, and gives each the text that syntax.Upgrade would.
func upgradeRules(parent *element) {
	for _, e := range parent.children {
		if e.name != "rule" {
			upgradeRules(e)
			continue
		}
		var expressions []string
		for _, child := range e.children {
			if child.name == "if" || child.name == "value" {
				expressions = append(expressions, child.text)
			}
		}
		upgradeRegexps(e, expressions)
		for i, a := range e.attributes {
			if a.name == "written" {
				const above = "[A] = a\n" // for a line that starts with |
				e.attributes[i].value = strings.TrimPrefix(syntax.Upgrade(above+a.value), above)
			}
		}
	}
}

func upgradeRegexps(e *element, expressions []string) {
	if e.name == "regexp" {
		e.text = syntax.UpgradeRegexp(e.text, expressions)
	}
	for _, child := range e.children {
		upgradeRegexps(child, expressions)
	}
}

func readLines(parent *element, maxNesting int) (*syntax.File, error) {
	drafts := make([]draft, 0, len(parent.children))
	for _, e := range parent.children {
		if e.name == "bundle" {
			continue
		}
		d, err := newDraft(e)
		if err != nil {
			return nil, err
		}
		d.before = gap(e, drafts)
		drafts = append(drafts, d)
	}
	// Dropping one spelling can unsettle the | lines below it, hence the rounds.
	// The last one goes by the elements alone.
	const lastRound = 3
	for round := 0; ; round++ {
		file := syntax.Parse(assemble(parent, drafts), maxNesting)
		wrong := misread(file, drafts)
		if len(wrong) == 0 {
			return file, nil
		}
		if round == lastRound {
			return nil, wrong[0].fault(file)
		}
		for _, d := range wrong {
			d.written = d.plain
		}
		for i := 0; round == lastRound-1 && i < len(drafts); i++ {
			drafts[i].written, drafts[i].before = drafts[i].plain, "\n"
		}
	}
}

// assemble puts the drafts together and notes their places.
func assemble(parent *element, drafts []draft) string {
	var b strings.Builder
	end := ""
	for i := range drafts {
		d := &drafts[i]
		b.WriteString(d.before)
		d.span = syntax.Span{Start: b.Len(), End: b.Len() + len(d.written)}
		b.WriteString(d.written)
		end = "\n"
	}
	b.WriteString(whiteSpace(parent, "end", end))
	return b.String()
}

// gap returns the white space before e. Only a comment may share a line.
func gap(e *element, above []draft) string {
	if len(above) == 0 {
		return whiteSpace(e, "before", "")
	}
	before := whiteSpace(e, "before", "\n")
	if syntax.CountLineEnds(before) > 0 || e.name == "comment" && above[len(above)-1].from.name != "comment" {
		return before
	}
	return "\n"
}

func whiteSpace(e *element, attribute, usual string) string {
	if value, ok := e.lookup(attribute); ok && trimSpace(value) == "" {
		return value
	}
	return usual
}

// misread returns the drafts that the file does not hold as their elements say.
func misread(file *syntax.File, drafts []draft) []*draft {
	var wrong []*draft
	lines := file.Lines()
	for i := range drafts {
		d := &drafts[i]
		for len(lines) > 0 && lines[0].Span.Start < d.span.Start {
			lines = lines[1:]
		}
		if d.from.name == "unparsed" || d.from.name == "comment" && d.written == d.plain {
			continue
		}
		if len(lines) == 0 || !d.is(file, lines[0]) {
			wrong = append(wrong, d)
		}
	}
	return wrong
}

func (d *draft) is(file *syntax.File, line syntax.Line) bool {
	return line.Span == d.span && !line.Unread() && plainText(file, line) == d.plain &&
		(line.Rule == nil || len(line.Rule.Ifs) == d.ifs)
}

// fault tells why the draft cannot be a line of a grammar.
func (d *draft) fault(file *syntax.File) error {
	for _, p := range file.Problems {
		if d.span.Start <= p.Span.Start && p.Span.Start <= d.span.End {
			return d.from.errorf("is not valid: %s", p.Message)
		}
	}
	return d.from.errorf("holds an expression that is not one whole expression")
}

func newDraft(e *element) (draft, error) {
	d := draft{from: e}
	var err error
	switch e.name {
	case "unparsed":
		return draft{from: e, plain: e.text, written: e.text}, nil
	case "comment":
		lines := strings.Split(syntax.WithLineEnds(trimSpace(e.text), "\n"), "\n")
		for i := range lines {
			lines[i] = commentText(lines[i])
		}
		d.plain = strings.Join(lines, "\n")
	case "rule":
		var rule syntax.Rule
		if rule, err = readRule(e); err == nil {
			d.plain, d.ifs = rule.String(), len(rule.Ifs)
		}
	case "example", "reject":
		d.plain, err = readExample(e)
	case "export":
		d.plain, err = readExport(e)
	default:
		d.plain, err = readDirective(e)
	}
	if d.written = e.get("written"); d.written == "" {
		d.written = d.plain
	}
	return d, err
}

func readExample(e *element) (string, error) {
	want, err := readValue(e)
	if err != nil {
		return "", err
	}
	example := syntax.Example{Reject: e.name == "reject", Root: syntax.Word{Text: e.get("rule")}, Text: e.get("text"), Now: syntax.Word{Text: e.get("now")}, Want: want}
	return example.String(), checkNames(e)
}

func readExport(e *element) (string, error) {
	names := strings.Fields(e.get("names"))
	if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return !syntax.IsName(name) }) {
		return "", e.errorf("needs names with spaces between them; a name holds only letters, digits, _, - and .")
	}
	return "@export " + strings.Join(names, " "), nil
}

func readDirective(e *element) (string, error) {
	fields := directiveFields[e.name]
	d := syntax.Directive{Keyword: e.name, Value: syntax.Word{Text: e.get(fields.value)}, As: syntax.Word{Text: e.get(fields.as)}}
	if d.Grammar = e.get("kind") == "grammar"; e.name == "annotator" && !d.Grammar && e.get("kind") != "list" {
		return "", e.errorf("needs list or grammar as its kind")
	}
	return d.String(), checkNames(e)
}

func checkNames(e *element) error {
	for _, a := range e.attributes {
		if (a.name == "name" || a.name == "label" || a.name == "rule") && !syntax.IsName(a.value) {
			return e.errorf("has the %s %q; a name holds only letters, digits, _, - and .", a.name, a.value)
		}
	}
	return nil
}

func readRule(e *element) (rule syntax.Rule, err error) {
	rule = syntax.Rule{Name: syntax.Word{Text: e.get("name")}, Extend: e.flag("extend"), Confidence: 1}
	if text, ok := e.lookup("confidence"); ok {
		if rule.Confidence, err = strconv.ParseFloat(trimSpace(text), 64); err != nil {
			return rule, e.errorf("needs a number above 0 and at most 1 as its confidence")
		}
	}
	var patterns []*element
	for _, child := range e.children {
		if child.name == "if" {
			rule.Ifs = append(rule.Ifs, syntax.Word{Text: trimSpace(child.text)})
		} else if child.name != "value" {
			patterns = append(patterns, child)
		}
	}
	if len(patterns) != 1 {
		return rule, e.errorf("needs one pattern; put several in a <sequence> or a <choice>")
	}
	if rule.Pattern, err = readPattern(patterns[0]); err != nil {
		return rule, err
	}
	if rule.Value, err = readValue(e); err != nil {
		return rule, err
	}
	return rule, checkNames(e)
}

// readValue returns the expression in the <value> of e. One that a line cannot
// hold as it is, as when it has line ends outside brackets, gets brackets.
func readValue(e *element) (value syntax.Word, err error) {
	for _, child := range e.children {
		if child.name != "value" {
			continue
		}
		if value.Text != "" || trimSpace(child.text) == "" {
			return value, e.errorf("takes one <value>, which holds an expression")
		}
		value.Text = trimSpace(child.text)
	}
	if strings.ContainsAny(value.Text, "#\r\n") {
		if f := syntax.Parse(`@example "" => `+value.Text, len(value.Text)); len(f.Examples) == 0 || f.Examples[0].Want.Text != value.Text {
			value.Text = "(" + value.Text + "\n)"
		}
	}
	return value, nil
}

func readPattern(e *element) (syntax.Pattern, error) {
	p := syntax.Pattern{Kind: syntax.Kind(slices.Index(patternNames, e.name)), Exact: e.flag("exact")}
	for _, child := range e.children {
		item, err := readPattern(child)
		if err != nil {
			return p, err
		}
		p.Items = append(p.Items, item)
	}
	switch p.Kind {
	case syntax.Name:
		p.Text, p.Label = e.get("name"), e.get("label")
	case syntax.Literal:
		p.Text = e.text
	case syntax.Regexp:
		return readRegexp(e)
	case syntax.Sequence, syntax.Choice:
		if len(p.Items) == 1 {
			return p.Items[0], nil
		}
		if len(p.Items) == 0 && p.Kind == syntax.Choice {
			return p, e.errorf("needs at least one pattern")
		}
	case syntax.Any, syntax.Touch:
	default:
		if len(p.Items) != 1 {
			return p, e.errorf("needs exactly one pattern")
		}
		p.Label = e.get("label")
	}
	if p.Kind == syntax.Repeat {
		return p, readCount(e, &p)
	}
	return p, checkNames(e)
}

func readCount(e *element, p *syntax.Pattern) error {
	p.Max = syntax.Unbounded
	for _, a := range e.attributes {
		n, err := strconv.Atoi(trimSpace(a.value))
		switch {
		case a.name != "min" && a.name != "max":
		case err != nil || n < 0 || n > syntax.MaxCount:
			return e.errorf("needs a number from 0 to %d for %s", syntax.MaxCount, a.name)
		case a.name == "min":
			p.Min = int16(n)
		default:
			p.Max = int16(n)
		}
	}
	return nil
}

// readRegexp respells an expression that cannot stand between backticks.
func readRegexp(e *element) (syntax.Pattern, error) {
	p := syntax.Pattern{Kind: syntax.Regexp, Text: e.text}
	if strings.ContainsAny(p.Text, "`\r\n") {
		re, err := resyntax.Parse(p.Text, resyntax.Perl)
		if err != nil {
			return p, e.errorf("is not valid: %v", err)
		}
		p.Text = strings.ReplaceAll(re.String(), "`", `\x60`)
	}
	return p, nil
}

func readBundle(packed []*element, maxNesting int) ([]Bundled, error) {
	files := map[string][]byte{}
	for _, e := range packed {
		if e.name == "link" {
			continue
		}
		name := e.get("name")
		if _, taken := files[name]; taken || name == "" {
			return nil, e.errorf("needs a name that no other file of the bundle has")
		}
		data, err := readFile(e, maxNesting)
		if err != nil {
			return nil, err
		}
		files[name] = data
	}
	var bundled []Bundled
	for _, e := range packed {
		if e.name != "link" {
			continue
		}
		data, ok := files[e.get("to")]
		if !ok {
			return nil, e.errorf("leads to %q, which the bundle does not hold", e.get("to"))
		}
		bundled = append(bundled, Bundled{From: e.get("from"), Source: e.get("source"), List: e.flag("list"), Name: e.get("to"), Data: data})
	}
	return bundled, nil
}

func readFile(e *element, maxNesting int) ([]byte, error) {
	switch {
	case e.name == "module" && Of(e.get("name")).Name != ESP:
		return nil, e.errorf("has a name that stands for another notation; end it in .esp")
	case e.name == "module":
		file, err := readLines(e, maxNesting)
		if err != nil {
			return nil, err
		}
		return []byte(file.Source), nil
	case e.flag("base64"):
		data, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(e.text), ""))
		if err != nil {
			return nil, e.errorf("is not valid: %v", err)
		}
		return oldtext.ToUTF8(data, "")
	}
	return []byte(e.text), nil
}
