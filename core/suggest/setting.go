package suggest

import (
	"sync"

	"github.com/espalier-ide/espalier/core/edit"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// settingEdits returns the directives that would let the grammar match more, written as the editor's own menu does.
func (x *search) settingEdits() []*candidate {
	var found []*candidate
	source := x.file.Source
	open := sync.OnceValues(func() (*edit.Document, error) { return edit.Open(x.g.Main.Name, source, x.Compile) })
	offer := func(applies bool, keyword, value string) {
		if !applies || x.file.NLTK {
			return
		}
		d, err := open()
		if err != nil {
			return
		}
		if edits, err := d.Set(keyword, value); err == nil && len(edits) > 0 {
			whole := change{syntax.Span{End: len(source)}, edit.Apply(source, edits)}
			found = append(found, &candidate{change: whole, title: "switch to " + code("@"+keyword+" "+value), odds: 1, backed: true, searches: keyword == "mode"})
		}
	}
	settings := x.g.Settings
	offer(!settings.Search && x.Compile.Mode == "", "mode", "search")
	offer((settings.Tokenizer == "space" || settings.Tokenizer == "naive") && x.Compile.Tokenizer == "", "tokenizer", "aggressive")
	offer(x.isExact(), "case", "insensitive")
	return found
}

// cutsRecordsShort reports whether a switch to search mode would pass off parts of rows as whole ones. The rows
// are records if a fair share of them match in full, or if the new matches look like the larger part of one. Labels know best.
func (x *search) cutsRecordsShort(e *effect) bool {
	if labels := &e.labels; labels.rows > 0 {
		return 2*labels.difference.RowsRight <= int64(labels.rows)
	}
	whole, gained := x.matched.total(), e.gained.total()
	return whole >= 5 && 4*whole >= gained || whole > gained && 2*e.wordy > gained || 2*e.cutShort > gained
}
