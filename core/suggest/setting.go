package suggest

import (
	"encoding/json"
	"unicode/utf16"

	aids "github.com/espalier-ide/espalier/core/edit"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// settingEdits returns the directives that would let the grammar match more.
func (x *search) settingEdits() []*edit {
	var edits []*edit
	offer := func(applies bool, keyword, value string) {
		if !applies || x.file.NLTK {
			return
		}
		if e := newEdit(x.setting(keyword, value), "switch to "+code("@"+keyword+" "+value), 1); e != nil {
			e.backed, edits = true, append(edits, e)
		}
	}
	settings := x.g.Settings
	offer(!settings.Search && x.Options.Mode == "", "mode", "search")
	offer((settings.Tokenizer == "space" || settings.Tokenizer == "naive") && x.Options.Tokenizer == "", "tokenizer", "aggressive")
	offer(x.isExact(), "case", "insensitive")
	return edits
}

// setting writes a directive as the editor's own menu does.
func (x *search) setting(keyword, value string) change {
	answer, err := aids.Do(x.ctx, aids.Request{Action: "set", File: x.Source.Name, Source: x.file.Source, Name: keyword, Text: value}, x.Options)
	var result struct {
		Edits []struct {
			From, To int
			Insert   string
		}
	}
	if data, _ := json.Marshal(answer); err != nil || json.Unmarshal(data, &result) != nil || len(result.Edits) != 1 {
		return change{}
	}
	e, units := result.Edits[0], utf16.Encode([]rune(x.file.Source))
	bytes := func(n int) int { return len(string(utf16.Decode(units[:n]))) }
	return change{syntax.Span{Start: bytes(e.From), End: bytes(e.To)}, e.Insert}
}
