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

// edit answers completion, hover, navigation and the like.
func (s *session) edit(ctx context.Context, c call, r protocol.EditRequest) (any, error) {
	return onSource(ctx, s, c, schedule.Brief, func(ctx context.Context) (any, error) {
		d, err := c.document.open()
		if err != nil {
			return nil, err
		}
		return s.newShelf().aid(ctx, c.file, d, r)
	})
}

// aid calls the method that an action names. Its result has the type that protocol.EditResults lists.
func (l *shelf) aid(ctx context.Context, file string, d *edit.Document, r protocol.EditRequest) (any, error) {
	w := l.workspace(d)
	var edits []edit.Edit
	var err error
	switch r.Action {
	case "complete":
		return l.complete(ctx, file, d, r.Offset)
	case "hover":
		return d.Hover(ctx, r.Offset)
	case "definition":
		return w.Definition(ctx, r.Offset)
	case "references":
		return w.References(ctx, r.Offset)
	case "follow":
		return w.Follow(ctx, r.File, r.Line)
	case "outline":
		return protocol.Outline{Symbols: d.Outline()}, nil
	case "graph":
		return d.Graph(ctx, r.File, r.Name)
	case "symbols":
		found, err := l.hub.Store.Definitions(ctx, l.who, r.Text, file)
		return protocol.Definitions{Definitions: found}, l.hub.safe(err)
	case "fixes":
		fixes, err := d.Fixes(ctx)
		return protocol.Fixes{Fixes: fixes}, err
	case "prepare-rename":
		return w.PrepareRename(ctx, r.Offset)
	case "format":
		edits = d.Format()
	case "example":
		edits, err = d.AddExampleAt(ctx, r.Text, r.Now)
	case "reject":
		edits = d.AddRejectAt(r.Text, r.Now)
	case "set":
		edits, err = d.Set(r.Name, r.Text)
	default:
		err = fmt.Errorf("%.40q is not an editing action", r.Action)
	}
	return protocol.Edits{Edits: edits}, err
}

// complete also offers the library's grammars, where one may be named.
func (l *shelf) complete(ctx context.Context, file string, d *edit.Document, offset int) (edit.Completions, error) {
	found, err := d.Complete(ctx, offset)
	if !found.Grammars {
		return found, err
	}
	entries, err := l.hub.Store.Grammars(ctx, l.who, "")
	for _, e := range entries {
		if e.Name == file || e.Archived {
			continue
		}
		if e.Latest > 0 {
			found.Options = append(found.Options, edit.Completion{Label: e.Name, Type: "constant", Info: e.Summary, Boost: 2})
		}
		found.Options = append(found.Options, edit.Completion{Label: e.Name + "@draft", Type: "constant", Info: e.Summary, Boost: 1})
	}
	return found, l.hub.safe(err)
}
