package edit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// format edits each line and each gap by itself, so that the cursor keeps its place.
func (d *document) format() (any, error) {
	formatted := syntax.Parse(syntax.Format(d.file), d.opts.MaxNesting)
	old, lines := d.file.Lines(), formatted.Lines()
	if len(old) != len(lines) {
		return d.changes(replacement{syntax.Span{End: len(d.Source)}, formatted.Source}), nil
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
	upTo(len(d.Source), len(formatted.Source))
	return d.changes(edits...), nil
}

func (d *document) set() (any, error) {
	if !syntax.FormOf(d.Name).Setting {
		return nil, fmt.Errorf("@%s is not a setting", d.Name)
	}
	if d.Text != "" {
		line := syntax.Directive{Keyword: d.Name, Value: syntax.Word{Text: d.Text}}
		if problem, bad := syntax.Parse(line.String(), 0).FirstError(); bad {
			return nil, fmt.Errorf("%s", problem.Message)
		}
	}
	return d.changes(d.setting(d.Name, d.Text)...), nil
}

// setting makes one line give the setting, or for an empty value none. It also
// replaces the lines that try to give it and cannot be read.
func (d *document) setting(keyword, value string) []replacement {
	line := (&syntax.Directive{Keyword: keyword, Value: syntax.Word{Text: value}}).String()
	var edits []replacement
	for _, old := range d.file.Lines() {
		if text := d.file.Text(old.Span); text[0] != '@' || d.file.Text(wordAround(d.Source, old.Span.Start+1, isIdentifierRune)) != keyword {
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
func (d *document) newDirective(line string) replacement {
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
		if i+1 == len(lines) || syntax.CountLineEnds(d.Source[lines[i].Span.End:lines[i+1].Span.Start]) > 1 {
			return d.lineAfter(lines[i].Span.End, line)
		}
	}
	top := len(d.Source) - len(strings.TrimPrefix(d.Source, syntax.BOM))
	if len(lines) > 0 {
		line += "\n"
	}
	return insertion(top, line+"\n")
}
