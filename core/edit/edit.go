// Package edit answers an editor's questions about a grammar's text: what may be
// typed here, what a name means, and which edits mend a fault. It works on
// grammars that do not compile, and never changes anything itself.
//
// All offsets count UTF-16 units, as browsers do.
package edit

import (
	"context"
	"fmt"

	"github.com/espalier-ide/espalier/core"
)

// Request is one question. Each action reads the fields that its line names.
//
//	complete    Offset      what may be typed there
//	hover       Offset      what the word there means
//	definition  Offset      where it is defined, also in imports
//	references  Offset      where this grammar mentions it
//	rename      Offset Name the edits that rename it; without Name, its place and name
//	format                  the edits that format the grammar
//	fixes                   the quick fixes for its diagnostics
//	example     Text        the edits that add an @example, with the values found now
//	reject      Text        the edits that add a @reject
//	set         Name Text   the edits that set a directive; without Text, that remove it
//	diagram     Name        the rules of a name as trees; without Name, of the one at Offset
type Request struct {
	Action string `json:"action"`
	File   string `json:"file"`   // the grammar's name, which a Resolver sees as From
	Source string `json:"source"` // its .esp text
	Offset int    `json:"offset"`
	Name   string `json:"name"`
	Text   string `json:"text"`
}

var actions = map[string]func(*document) (any, error){
	"complete":   (*document).complete,
	"hover":      (*document).hover,
	"definition": (*document).definition,
	"references": (*document).references,
	"rename":     (*document).rename,
	"format":     (*document).format,
	"fixes":      (*document).fixes,
	"example":    (*document).example,
	"reject":     (*document).reject,
	"set":        (*document).set,
	"diagram":    (*document).diagram,
}

// Do answers a request, with the imports and plug-ins of opts. The answer is meant
// to be sent as JSON to Espalier's own editor, and its shape may change between
// releases. An error is a sentence for the person who asked.
func Do(ctx context.Context, req Request, opts core.Options) (any, error) {
	action := actions[req.Action]
	if action == nil {
		return nil, fmt.Errorf("%q is not an editing action", req.Action)
	}
	d, err := open(ctx, req, opts)
	if err != nil {
		return nil, err
	}
	answer, err := action(d)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return answer, err
}
