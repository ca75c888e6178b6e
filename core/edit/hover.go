package edit

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// maxHoverLines is how many lines of rules, and of comments, a hover shows.
const maxHoverLines = 12

// Tip says what a word means.
type Tip struct {
	Range
	Title string `json:"title"`
	Text  string `json:"text,omitempty"`
	Code  string `json:"code,omitempty"`
}

// Hover returns what the word at an offset means, or nil if there is nothing to say.
func (d *Document) Hover(ctx context.Context, offset int) (*Tip, error) {
	cursor := byteOffset(d.source, offset)
	var t Tip
	var span syntax.Span
	if m, ok := d.mentionAt(cursor); ok {
		c, err := d.resolve(ctx)
		if err != nil {
			return nil, err
		}
		t, span = c.explain(m), m.span
	} else {
		t, span = d.explainKeyword(cursor)
	}
	if t.Text == "" && t.Code == "" {
		return nil, nil
	}
	t.Range = rangeIn(d.source, span)
	return &t, nil
}

func (d *compiled) explain(m mention) Tip {
	switch t := d.thingOf(m); t.kind {
	case nonterminal:
		return d.explainRules(d.rules[t.symbol])
	case annotator:
		if in, directive := d.declaration(t.name); in != nil {
			return Tip{Title: "[" + t.name + "]", Text: d.about(in, directive.Span), Code: directive.String()}
		}
		return Tip{Title: "[" + t.name + "]", Text: annotatorDocs[t.name]}
	case label:
		for _, other := range d.mentionsOf(t) {
			if other.role == labelling {
				return Tip{Title: t.name, Text: "The label of a child.", Code: other.pattern.String()}
			}
		}
	case builtin:
		return Tip{Title: t.name, Text: builtinDoc(t.name)}
	}
	return Tip{}
}

func builtinDoc(name string) string { return cmp.Or(builtinDocs[name], expr.FunctionDoc(name)) }

func (d *compiled) explainRules(rules []*grammar.Rule) Tip {
	first := rules[0]
	var lines []string
	for i, r := range rules {
		if i == maxHoverLines-1 && len(rules) > maxHoverLines {
			lines = append(lines, fmt.Sprintf("# and %d more lines", len(rules)-i))
			break
		}
		text := r.Module.File.Text(r.Syntax.Span)
		if !r.Syntax.Broken {
			text = strings.Join(strings.Fields(r.Syntax.String()), " ")
		}
		text = preview(text)
		if r.Syntax.Continued {
			text = "  " + text
		}
		lines = append(lines, text)
	}
	return Tip{Title: "[" + first.Syntax.Name.Text + "]", Text: d.about(first.Module, first.Syntax.Span), Code: strings.Join(lines, "\n")}
}

// about returns the comment above a line, and for another file its name.
func (d *compiled) about(m *grammar.Module, line syntax.Span) string {
	comment, _ := commentAbove(m.File.Source, line.Start)
	if name := d.fileName(m); name != "" {
		return strings.TrimSpace(comment + " From " + name + ".")
	}
	return comment
}

// commentAbove returns the words of the comment just above the line that holds a place, and where its first line starts.
func commentAbove(source string, at int) (_ string, top int) {
	var parts []string
	above := source[:lineStart(source, at)]
	for top = len(above); ; top = len(above) {
		above = strings.TrimSuffix(strings.TrimSuffix(above, "\n"), "\r")
		start := lineStart(above, len(above))
		comment, ok := strings.CutPrefix(strings.TrimSpace(above[start:]), "#")
		if !ok {
			break
		}
		parts, above = append(parts, preview(comment)), above[:start]
	}
	slices.Reverse(parts)
	return strings.Join(parts[max(0, len(parts)-maxHoverLines):], " "), top
}

// explainKeyword explains the @word, or the value of a setting, at the cursor.
func (d *Document) explainKeyword(cursor int) (Tip, syntax.Span) {
	span := wordAround(d.source, cursor, func(r rune) bool { return r == '@' || isIdentifierRune(r) })
	word := d.file.Text(span)
	if keyword, ok := strings.CutPrefix(word, "@"); ok && d.placeAt(span.Start+1).in >= inClauseKeyword {
		return Tip{Title: cmp.Or(syntax.FormOf(keyword).Usage, clauseUsage[keyword]), Text: keywordDocs[keyword]}, span
	}
	for _, directive := range d.file.Directives {
		if directive.Value.Span == span && syntax.FormOf(directive.Keyword).Setting {
			return Tip{Title: directive.String(), Text: valueDocs[word]}, span
		}
	}
	return Tip{}, span
}
