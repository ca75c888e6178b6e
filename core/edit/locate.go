package edit

import (
	"context"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// maxPreview is how many bytes of a line an answer shows.
const maxPreview = 200

// Location is a place in a grammar.
type Location struct {
	Range
	File    string `json:"file"` // "" for the document, or else the name of an import
	Line    int    `json:"line"`
	Column  int    `json:"column"` // in code points, from 1
	Preview string `json:"preview"`
}

// Locations are places. Those that a Document returns are all in one grammar.
type Locations struct {
	Locations []Location `json:"locations"`
	Source    string     `json:"source,omitempty"` // that grammar's text, if it is an import
	More      int        `json:"more,omitempty"`   // the places that are left out
}

// locate describes places in one module.
func (d *compiled) locate(m *grammar.Module, spans ...syntax.Span) Locations {
	var answer Locations
	source, r := m.File.Source, ruler{text: m.File.Source}
	if m != d.grammar.Main {
		answer.Source = source
	}
	for _, span := range spans {
		line, column := m.File.Position(span.Start)
		near := max(0, span.Start-maxPreview/2)
		start := near + lineStart(source[near:], span.Start-near)
		answer.Locations = append(answer.Locations, Location{r.measure(span), d.fileName(m), line, column, preview(source[start:])})
	}
	return answer
}

// preview returns the first line of text, cut short if it is long.
func preview(text string) string {
	short := clip.Shorten(text, maxPreview)
	return strings.TrimSpace(short[:lineEnd(short, 0)])
}

func (d *compiled) fileName(m *grammar.Module) string {
	if m == d.grammar.Main {
		return ""
	}
	return m.Name
}

// References returns where the document mentions the name or label at an offset.
func (d *Document) References(ctx context.Context, offset int) (Locations, error) {
	at, ok := d.mentionAt(byteOffset(d.source, offset))
	if !ok {
		return Locations{}, nil
	}
	c, err := d.resolve(ctx)
	if err != nil {
		return Locations{}, err
	}
	return c.references(c.thingOf(at)), nil
}

func (d *compiled) references(t thing) Locations {
	var spans []syntax.Span
	for _, m := range d.mentionsOf(t) {
		spans = append(spans, m.span)
	}
	return d.locate(d.grammar.Main, spans...)
}

// Definition returns where the name, label or import at an offset is defined, which may be in an import.
func (d *Document) Definition(ctx context.Context, offset int) (Locations, error) {
	c, err := d.resolve(ctx)
	if err != nil {
		return Locations{}, err
	}
	cursor := byteOffset(d.source, offset)
	if at, ok := d.mentionAt(cursor); ok {
		return c.definition(c.thingOf(at)), nil
	}
	if imported := c.importAt(cursor); imported != nil {
		return c.locate(imported, syntax.Span{}), nil
	}
	return Locations{}, nil
}

func (d *compiled) definition(t thing) Locations {
	var spans []syntax.Span
	switch t.kind {
	case nonterminal:
		rules := d.rules[t.symbol]
		for _, r := range rules {
			if r.Module == rules[0].Module && !r.Syntax.Continued {
				spans = append(spans, r.Syntax.Name.Span)
			}
		}
		return d.locate(rules[0].Module, spans...)
	case annotator:
		if m, directive := d.declaration(t.name); m != nil {
			return d.locate(m, directive.Span)
		}
	default:
		for _, m := range d.mentionsOf(t) {
			if m.role == labelling || m.role == prefixing {
				spans = append(spans, m.span)
			}
		}
	}
	return d.locate(d.grammar.Main, spans...)
}

// importAt returns the grammar that the directive at the cursor names, or nil.
func (d *compiled) importAt(cursor int) *grammar.Module {
	for _, directive := range d.file.Directives {
		if holds(directive.Value.Span, cursor) && namesGrammar(&directive) {
			return d.imports[directive.Value.Text]
		}
	}
	return nil
}

// declaration finds the nearest @annotator, or else @entities, that gives a name.
func (d *compiled) declaration(name string) (*grammar.Module, *syntax.Directive) {
	type visit struct {
		module *grammar.Module
		name   string
	}
	var entitiesIn *grammar.Module
	var entities *syntax.Directive
	queue := []visit{{d.grammar.Main, name}}
	for i := 0; i < len(queue) && slices.Contains(d.declared, name); i++ {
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
