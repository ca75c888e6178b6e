package edit

import (
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// OutlineItem is a name that a grammar defines, extends or imports.
type OutlineItem struct {
	Name    string `json:"name"`
	Kind    string `json:"kind" enum:"rule extension annotator import"`
	Line    int    `json:"line"`              // the first that defines it
	Rules   int    `json:"rules,omitempty"`   // the lines that do
	Comment string `json:"comment,omitempty"` // above the first, or else at its end
}

// Outline lists the document's symbols in the order of their lines. It reads no import.
func (d *Document) Outline() []OutlineItem {
	var symbols []OutlineItem
	add := func(name, kind string, at syntax.Span) {
		item := OutlineItem{Name: name, Kind: kind, Line: d.lineOf(at)}
		if comment := d.commentOn(at); comment != name {
			item.Comment = comment
		}
		symbols = append(symbols, item)
	}
	places := map[[2]string]int{}
	for i := range d.file.Rules {
		r := &d.file.Rules[i]
		if r.Name.Text == "" {
			continue
		}
		key := [2]string{r.Name.Text, "rule"}
		if r.Extend {
			key[1] = "extension"
		}
		place, known := places[key]
		if !known {
			place = len(symbols)
			places[key] = place
			add(key[0], key[1], r.Span)
		}
		symbols[place].Rules++
	}
	for _, directive := range d.file.Directives {
		switch directive.Keyword {
		case "import":
			add(directive.Value.Text, "import", directive.Span)
		case "annotator":
			add(directive.As.Text, "annotator", directive.Span)
		}
	}
	slices.SortStableFunc(symbols, func(a, b OutlineItem) int { return cmp.Compare(a.Line, b.Line) })
	return symbols
}

func (d *Document) commentOn(line syntax.Span) string {
	comment, _ := commentAbove(d.source, line.Start)
	if rest := preview(d.source[line.End:]); comment == "" && rest != "" && rest[0] == '#' {
		comment = preview(rest[1:])
	}
	return clip.Shorten(comment, maxPreview)
}
