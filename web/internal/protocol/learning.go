package protocol

// The messages about learning a grammar from the marked rows of the corpus. The server keeps nothing
// between them: the page holds the learned text until it is accepted, and sends it where it is needed.

import (
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/textdiff"
)

// DrawRequest asks for the index of a random row that is not marked yet, or -1 if there is none.
type DrawRequest struct {
	Not int `json:"not"` // a row to pass over, unless it is the only one
}

// MarksRequest asks for a row to mark.
type MarksRequest struct {
	Index   int    `json:"index"`
	Learned string `json:"learned,omitempty" limit:"message"` // if stated, the grammar fills in the row as it would with this merged in
}

// Marks is a row's whole text, with spans that do not overlap, in order.
type Marks struct {
	Text   string        `json:"text"`
	Spans  []corpus.Span `json:"spans"`
	Saved  bool          `json:"saved"`  // they are its label; or else the grammar has filled in some or all
	Guess  bool          `json:"guess"`  // by its catch-all
	Fields []string      `json:"fields"` // of all marked rows, in the order in which they first occur
	Marked int           `json:"marked"` // the rows that learning can use
	Empty  int           `json:"empty"`  // those of them that are marked as having nothing to find
}

// LearnRequest asks for a grammar for the corpus. Its Progress counts to 100.
type LearnRequest struct{}

// MergeRequest asks what the page's text would be with a learned one merged in.
type MergeRequest struct {
	Learned string `json:"learned" limit:"message"`
}

// Merged is that text, and what it would change.
type Merged struct {
	Revision int64            `json:"revision"` // of the page's text
	Source   string           `json:"source"`
	Listing  textdiff.Listing `json:"listing"`
	First    bool             `json:"first"` // it replaces only what a new grammar starts as
	Own      int              `json:"own"`   // the lines that people wrote, which all stay

	// The labelled rows, and how many of them are right now and would be.
	Labelled int64 `json:"labelled"`
	Before   int64 `json:"before"`
	After    int64 `json:"after"`

	Problem string `json:"problem"` // why it does not compile
}
