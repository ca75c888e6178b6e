package edit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Format returns the edits that format the document. Each line and each gap
// has its own, so that the cursor keeps its place.
func (d *Document) Format() []Edit {
	formatted := syntax.Parse(syntax.Format(d.file), d.opts.MaxNesting)
	old, lines := d.file.Lines(), formatted.Lines()
	if len(old) != len(lines) {
		return d.edits(replacement{syntax.Span{End: len(d.source)}, formatted.Source})
	}
	var edits []replacement
	from, to := 0, 0 // the last edit's end, before and after
	upTo := func(before, after int) {
		edits = append(edits, replacement{syntax.Span{Start: from, End: before}, formatted.Source[to:after]})
		from, to = before, after
	}
	for i, line := range lines {
		upTo(old[i].Span.Start, line.Span.Start)
		upTo(old[i].Span.End, line.Span.End)
	}
	upTo(len(d.source), len(formatted.Source))
	return d.edits(edits...)
}

// Set returns the edits that give a setting, such as "mode", a value. For "" they remove it.
func (d *Document) Set(keyword, value string) ([]Edit, error) {
	if !syntax.FormOf(keyword).Setting {
		return nil, fmt.Errorf("@%s is not a setting", keyword)
	}
	if value != "" {
		line := syntax.Directive{Keyword: keyword, Value: syntax.Word{Text: value}}
		if problem, bad := syntax.Parse(line.String(), 0).FirstError(); bad {
			return nil, errors.New(problem.Message)
		}
	}
	return d.edits(d.setting(keyword, value)...), nil
}

// setting makes one line give the setting, or for an empty value none. It also
// replaces the lines that try to give it and cannot be read.
func (d *Document) setting(keyword, value string) []replacement {
	line := (&syntax.Directive{Keyword: keyword, Value: syntax.Word{Text: value}}).String()
	var edits []replacement
	for _, old := range d.file.Lines() {
		if text := d.file.Text(old.Span); text[0] != '@' || d.file.Text(wordAround(d.source, old.Span.Start+1, isIdentifierRune)) != keyword {
			continue
		}
		if value != "" && edits == nil {
			edits = append(edits, replacement{old.Span, line})
		} else {
			edits = append(edits, d.removal(old.Span))
		}
	}
	if value != "" && edits == nil {
		return []replacement{d.newDirective(line)}
	}
	return edits
}

// newDirective puts a line below the directives at the top, or else above the
// first rule. The comment at the top of the file stays there.
func (d *Document) newDirective(line string) replacement {
	lines := d.file.Lines()
	body := slices.IndexFunc(lines, func(l syntax.Line) bool { return !l.Comment && l.Directive == nil })
	if body < 0 {
		body = len(lines)
	}
	for _, l := range slices.Backward(lines[:body]) {
		if l.Directive != nil {
			return d.lineAfter(l.Span.End, line)
		}
	}
	for i := 0; i < body; i++ {
		if i+1 == len(lines) || syntax.CountLineEnds(d.source[lines[i].Span.End:lines[i+1].Span.Start]) > 1 {
			return d.lineAfter(lines[i].Span.End, line)
		}
	}
	top := len(d.source) - len(strings.TrimPrefix(d.source, syntax.BOM))
	if len(lines) > 0 {
		line += "\n"
	}
	return insertion(top, line+"\n")
}
