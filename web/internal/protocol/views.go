package protocol

import "github.com/espalier-ide/espalier/core/explain"

// ViewParams are a ViewRequest's parameters. Its result is that of explain.View for its kind.
type ViewParams struct {
	explain.ViewParams
	Root string `json:"root,omitempty"` // to compile the grammar with, in place of its own
}
