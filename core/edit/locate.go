package edit

import (
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// maxPreview is how many bytes of a line an answer shows.
const maxPreview = 200

type location struct {
	extent
	File    string `json:"file"` // "" for the grammar being edited
	Line    int    `json:"line"`
	Preview string `json:"preview"`
}

type locations struct {
	Locations []location `json:"locations"`
	Source    string     `json:"source,omitempty"` // of the file, if it is another
}

// locate describes places in one module.
func (d *document) locate(m *grammar.Module, spans ...syntax.Span) locations {
	answer := locations{Locations: []location{}}
	source, r := m.File.Source, ruler{text: m.File.Source}
	if m != d.grammar().Main {
		answer.Source = source
	}
	for _, span := range spans {
		line, _ := m.File.Position(span.Start)
		near := max(0, span.Start-maxPreview/2)
		start := near + lineStart(source[near:], span.Start-near)
		answer.Locations = append(answer.Locations, location{r.extent(span), d.fileName(m), line, preview(source[start:])})
	}
	return answer
}

// preview returns the first line of text, cut short if it is long.
func preview(text string) string {
	short := clip.Shorten(text, maxPreview)
	return strings.TrimSpace(short[:lineEnd(short, 0)])
}

func (d *document) fileName(m *grammar.Module) string {
	if m == d.grammar().Main {
		return ""
	}
	return m.Name
}

func (d *document) references() (any, error) {
	var spans []syntax.Span
	if at, ok := d.mentionAt(); ok {
		for _, m := range d.mentionsOf(d.thingOf(at)) {
			spans = append(spans, m.span)
		}
	}
	return d.locate(d.grammar().Main, spans...), nil
}

func (d *document) definition() (any, error) {
	main := d.grammar().Main
	at, ok := d.mentionAt()
	if !ok {
		if imported := d.importAt(); imported != nil {
			return d.locate(imported, syntax.Span{}), nil
		}
		return d.locate(main), nil
	}
	var spans []syntax.Span
	switch t := d.thingOf(at); t.kind {
	case nonterminal:
		rules := d.rulesOf(t.symbol)
		for _, r := range rules {
			if r.Module == rules[0].Module && !r.Syntax.Continued {
				spans = append(spans, r.Syntax.Name.Span)
			}
		}
		return d.locate(rules[0].Module, spans...), nil
	case annotator:
		if m, directive := d.declaration(t.name); m != nil {
			return d.locate(m, directive.Span), nil
		}
	default:
		for _, m := range d.mentionsOf(t) {
			if m.role == labelling || m.role == prefixing {
				spans = append(spans, m.span)
			}
		}
	}
	return d.locate(main, spans...), nil
}

// importAt returns the grammar that the directive at the cursor names, or nil.
func (d *document) importAt() *grammar.Module {
	for _, directive := range d.file.Directives {
		if holds(directive.Value.Span, d.cursor) && (directive.Keyword == "import" || directive.Grammar) {
			if name, file, err := d.loader.Grammar(d.File, directive.Value.Text); err == nil {
				return &grammar.Module{Name: name, File: file}
			}
		}
	}
	return nil
}

// declaration finds the nearest @annotator, or else @entities, that gives a name.
func (d *document) declaration(name string) (*grammar.Module, *syntax.Directive) {
	type visit struct {
		module *grammar.Module
		name   string
	}
	var entitiesIn *grammar.Module
	var entities *syntax.Directive
	queue := []visit{{d.grammar().Main, name}}
	for i := 0; i < len(queue) && slices.Contains(d.symbols().declared, name); i++ {
		v := queue[i]
		for j := range v.module.File.Directives {
			switch directive := &v.module.File.Directives[j]; {
			case directive.Keyword == "annotator" && directive.As.Text == v.name:
				return v.module, directive
			case directive.Keyword == "entities" && entities == nil:
				entitiesIn, entities = v.module, directive
			}
		}
		for _, imp := range v.module.Imports {
			if inner, ok := strings.CutPrefix(v.name, imp.Prefix); ok && !slices.Contains(queue, visit{imp.Module, inner}) {
				queue = append(queue, visit{imp.Module, inner})
			}
		}
	}
	return entitiesIn, entities
}
