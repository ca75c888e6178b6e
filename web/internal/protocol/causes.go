package protocol

import "github.com/espalier-ide/espalier/core/explain"

// CausesRequest asks for the ambiguous rows, grouped by cause.
type CausesRequest struct{}

// Causes are the commonest causes of ambiguity.
type Causes struct {
	Causes    []Cause `json:"causes"`
	Total     int     `json:"total"`     // of the causes in the rows that were examined
	Examined  int     `json:"examined"`  // of the ambiguous rows
	Ambiguous int     `json:"ambiguous"` // rows
}

// Cause is two lines that compete, or one that competes with itself.
type Cause struct {
	Group string        `json:"group"` // for Watch.Group
	Ways  []explain.Way `json:"ways"`
	Rows  int           `json:"rows"`

	// The shortest of the rows, and its text around the piece that the lines compete for.
	Example int    `json:"example"`
	Before  string `json:"before"`
	Piece   string `json:"piece"`
	After   string `json:"after"`
}
