package protocol

// The messages by which pages edit a draft together. Changes are CodeMirror's change sets.

import "encoding/json"

// DocumentName is one of a draft's two texts.
type DocumentName string

// The documents. In that of the samples, each sample is a line.
const (
	SourceDocument  DocumentName = "source"
	SamplesDocument DocumentName = "samples"
)

// Push is an edit to be saved. It is ignored unless Version is the current one.
type Push struct {
	Doc     DocumentName    `json:"doc"`
	Version int64           `json:"version"`
	Seq     int64           `json:"seq"` // the page's count of its pushes
	Changes json.RawMessage `json:"changes" limit:"message"`
}

// Saved tells a page that its push is committed.
type Saved struct {
	Doc     DocumentName `json:"doc"`
	Version int64        `json:"version"`
	Seq     int64        `json:"seq"`
}

// Refused tells a page why its push was not saved.
type Refused struct {
	Doc   DocumentName `json:"doc"`
	Seq   int64        `json:"seq"`
	Error string       `json:"error"`
}

// Update is another page's edit, and the version that it led to.
type Update struct {
	Doc     DocumentName    `json:"doc"`
	Version int64           `json:"version"`
	Changes json.RawMessage `json:"changes"`
}

// Reset is a whole document.
type Reset struct {
	Doc     DocumentName      `json:"doc"`
	Version int64             `json:"version"`
	Seq     int64             `json:"seq"` // the last push of this page that it holds
	Text    string            `json:"text"`
	Missed  []json.RawMessage `json:"missed,omitempty"` // the edits since the page's version, if they are known
}

// RecoverRequest asks which pushes of a page that has closed were saved.
type RecoverRequest struct {
	Client string `json:"client"`
}

// LastPushes has the Seq of a page's last saved push to each document.
type LastPushes map[DocumentName]int64

// Cursor is a selection in the saved source.
type Cursor struct {
	Anchor int `json:"anchor"`
	Head   int `json:"head"`
}

// Peer is somebody else who has the draft open. The cursor is at -1 until they place it.
type Peer struct {
	ID   int    `json:"id"`
	Name string `json:"name"`
	Cursor
}

// Left tells that a peer has gone.
type Left struct {
	ID int `json:"id"`
}
