package protocol

// The messages that reach from one grammar into others.

import (
	"github.com/espalier-ide/espalier/core/edit"
	"github.com/espalier-ide/espalier/store"
)

// Outline answers the action "outline".
type Outline struct {
	Symbols []edit.OutlineItem `json:"symbols"`
}

// Definitions answers the action "symbols".
type Definitions struct {
	Definitions []store.FoundName `json:"definitions"`
}

// RefactorRequest asks what a rename or a refactoring would change.
type RefactorRequest struct {
	edit.Range
	Action string `json:"action" enum:"rename extract inline move"`
	Name   string `json:"name"` // of the rule or the grammar

	// Confirm is the digest of a plan that the user has seen. If the plan is still that one, the server makes it.
	Confirm string `json:"confirm,omitempty"`
}

// Refactored answers a RefactorRequest.
type Refactored struct {
	Plan edit.Plan `json:"plan"`
	Made bool      `json:"made"`

	// Edits are those of a plan that changes this grammar alone, and no label. The page makes them itself, so that they can be undone.
	Edits []edit.Edit `json:"edits"`
}
