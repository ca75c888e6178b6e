package live

import (
	"context"
	"fmt"
	"sync"

	"github.com/espalier-ide/espalier/core/edit"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// document is the source as the page shows it, for the editing aids. A session
// keeps it until the source, the grammar's name or an import changes.
type document struct {
	open    func() (*edit.Document, error) // parses on the first call, so a keystroke costs nothing
	imports *recorder
}

// renewDocument needs s.mu.
func (s *session) renewDocument() {
	file, source, options := s.file, s.source, s.options()
	imports := &recorder{Resolver: options.Resolver}
	options.Resolver = imports
	s.document = document{sync.OnceValues(func() (*edit.Document, error) { return edit.Open(file, source, options) }), imports}
}

// edit answers completion, hover, rename and the like.
func (s *session) edit(ctx context.Context, c call, r protocol.EditRequest) (any, error) {
	return schedule.Request(ctx, s.account, schedule.Brief, func(ctx context.Context) (any, error) {
		d, err := c.document.open()
		if err != nil {
			return nil, err
		}
		return aid(ctx, d, r)
	})
}

// aid calls the method that an action names. Its result has the type that protocol.EditResults lists.
func aid(ctx context.Context, d *edit.Document, r protocol.EditRequest) (any, error) {
	var edits []edit.Edit
	var err error
	switch r.Action {
	case "complete":
		return d.Complete(ctx, r.Offset)
	case "hover":
		return d.Hover(ctx, r.Offset)
	case "definition":
		return d.Definition(ctx, r.Offset)
	case "references":
		return d.References(ctx, r.Offset)
	case "fixes":
		fixes, err := d.Fixes(ctx)
		return protocol.Fixes{Fixes: fixes}, err
	case "prepare-rename":
		return d.PrepareRename(ctx, r.Offset)
	case "rename":
		edits, err = d.Rename(ctx, r.Offset, r.Name)
	case "format":
		edits = d.Format()
	case "example":
		edits, err = d.AddExample(ctx, r.Text)
	case "reject":
		edits = d.AddReject(r.Text)
	case "set":
		edits, err = d.Set(r.Name, r.Text)
	default:
		err = fmt.Errorf("%.40q is not an editing action", r.Action)
	}
	return protocol.Edits{Edits: edits}, err
}
