package notation

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"strconv"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// WriteXML returns a document, whose File must be in .esp notation, as XML.
func WriteXML(doc *Document, maxNesting int) []byte {
	root := (&element{name: "grammar"}).with("version", strconv.Itoa(Version))
	addLines(root, doc.File)
	if len(doc.Bundled) > 0 {
		root.add(bundleElement(doc.Bundled, maxNesting))
	}
	b := bytes.NewBufferString(xml.Header)
	root.write(b, 0)
	return b.Bytes()
}

// addLines adds an element for each line. White space and spelling go into
// attributes wherever they differ from what the elements alone would give.
func addLines(parent *element, f *syntax.File) {
	end, usual := 0, ""
	for _, line := range f.Lines() {
		e := lineElement(f, line).unless("before", f.Source[end:line.Span.Start], usual)
		parent.add(e.unless("written", f.Text(line.Span), plainText(f, line)))
		end, usual = line.Span.End, "\n"
	}
	parent.unless("end", f.Source[end:], usual)
}

// plainText returns a line as it is spelled when only its element is known.
func plainText(f *syntax.File, line syntax.Line) string {
	switch {
	case line.Rule != nil:
		rule := *line.Rule
		rule.Continued = false
		return rule.String()
	case line.Directive != nil:
		return line.Directive.String()
	case line.Example != nil:
		return line.Example.String()
	case line.Comment:
		return commentText(f.Text(line.Span)[1:])
	}
	return f.Text(line.Span)
}

func commentText(text string) string { return trimSpace("# " + trimSpace(text)) }

func lineElement(f *syntax.File, line syntax.Line) *element {
	switch {
	case line.Rule != nil:
		return ruleElement(line.Rule)
	case line.Directive != nil:
		return directiveElement(line.Directive)
	case line.Example != nil:
		return exampleElement(line.Example)
	case line.Comment:
		return &element{name: "comment", text: trimSpace(f.Text(line.Span)[1:])}
	}
	return &element{name: "unparsed", text: f.Text(line.Span)}
}

func exampleElement(example *syntax.Example) *element {
	e := &element{name: "example"}
	if example.Reject {
		e.name = "reject"
	}
	return addValue(e.unless("rule", example.Root.Text, "").with("text", example.Text).unless("now", example.Now.Text, ""), example.Want)
}

func directiveElement(d *syntax.Directive) *element {
	e, fields := &element{name: d.Keyword}, directiveFields[d.Keyword]
	if d.Keyword == "export" {
		return e.with("names", d.NameList())
	}
	if d.Keyword != "annotator" {
		return e.with(fields.value, d.Value.Text).unless(fields.as, d.As.Text, "")
	}
	kind := "list"
	if d.Grammar {
		kind = "grammar"
	}
	return e.with(fields.as, d.As.Text).with("kind", kind).with(fields.value, d.Value.Text)
}

func ruleElement(r *syntax.Rule) *element {
	e := (&element{name: "rule"}).with("name", r.Name.Text).
		unless("extend", strconv.FormatBool(r.Extend), "false").
		unless("confidence", strconv.FormatFloat(r.Confidence, 'g', -1, 64), "1").
		add(patternElement(&r.Pattern))
	for _, condition := range r.Ifs {
		e.add(&element{name: "if", text: condition.Text})
	}
	return addValue(e, r.Value)
}

func addValue(e *element, value syntax.Word) *element {
	if value.Text == "" {
		return e
	}
	return e.add(&element{name: "value", text: value.Text})
}

func patternElement(p *syntax.Pattern) *element {
	e := &element{name: patternNames[p.Kind]}
	if p.Kind == syntax.Name {
		return e.with("name", p.Text).unless("label", p.Label, "")
	}
	if p.Kind == syntax.Repeat {
		e.with("min", strconv.Itoa(int(p.Min))).unless("max", strconv.Itoa(int(p.Max)), strconv.Itoa(syntax.Unbounded))
	}
	e.unless("label", p.Label, "").text = p.Text
	for i := range p.Items {
		e.add(patternElement(&p.Items[i]))
	}
	return e.unless("exact", strconv.FormatBool(p.Exact), "false")
}

func bundleElement(bundled []Bundled, maxNesting int) *element {
	bundle := &element{name: "bundle"}
	for _, b := range bundled {
		bundle.add((&element{name: "link"}).unless("from", b.From, "").with("source", b.Source).
			unless("list", strconv.FormatBool(b.List), "false").with("to", b.Name))
	}
	written := map[string]bool{}
	for _, b := range bundled {
		if !written[b.Name] {
			written[b.Name] = true
			bundle.add(fileElement(b, maxNesting))
		}
	}
	return bundle
}

// fileElement holds a .esp grammar as elements, and any other file as it is.
func fileElement(b Bundled, maxNesting int) *element {
	e := (&element{name: "data"}).with("name", b.Name)
	if !b.List && Of(b.Name).Name == ESP {
		if source, err := decode(b.Data); err == nil {
			e.name = "module"
			addLines(e, syntax.Parse(source, maxNesting))
			return e
		}
	}
	if e.text = string(b.Data); !utf8.Valid(b.Data) || needsEscape(e.text) {
		e.with("base64", "true").text = base64.StdEncoding.EncodeToString(b.Data)
	}
	return e
}
