package collab

import "encoding/json"

// document's version is its revision in the store.
type document struct {
	text    string
	version int64

	history      []json.RawMessage // the last edits, which led to this version
	historyBytes int
}

// maxHistoryBytes bounds a document's history. A page that is further behind compares the texts.
const maxHistoryBytes = 1 << 20

// advance makes text, which changes led to, the next version.
func (d *document) advance(text string, changes json.RawMessage) {
	d.text = text
	d.version++
	d.history = append(d.history, changes)
	d.historyBytes += len(changes)
	for d.historyBytes > maxHistoryBytes {
		d.historyBytes -= len(d.history[0])
		d.history = d.history[1:]
	}
}

// since returns the edits after a version, or nil if they are not all known.
func (d *document) since(version int64) []json.RawMessage {
	if version < 1 || version > d.version || d.version-version > int64(len(d.history)) {
		return nil
	}
	return d.history[int64(len(d.history))-(d.version-version):]
}
