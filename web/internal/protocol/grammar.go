package protocol

// The messages about the grammar as a page shows it, saved or not.

import (
	"encoding/json"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/edit"
	"github.com/espalier-ide/espalier/core/suggest"
	"github.com/espalier-ide/espalier/store"
)

// Facts are what may change about a grammar besides its text.
type Facts struct {
	Name     string        `json:"name"`
	File     string        `json:"file"`   // its name in diagnostics
	Latest   int           `json:"latest"` // version; 0 if there is none
	Corpus   *store.Corpus `json:"corpus"`
	Baseline string        `json:"baseline"` // "version 3", "the saved baseline", or "" if there is nothing to compare with
	Pinned   bool          `json:"pinned"`   // the baseline is a saved one
	Now      core.Now      `json:"now"`      // the reference time of the rows that have none of their own, or ""
}

// Source is the text to compile.
type Source struct {
	Revision int64           `json:"revision"`
	Text     *string         `json:"text,omitempty" limit:"message"`    // the whole source, or else
	Changes  json.RawMessage `json:"changes,omitempty" limit:"message"` // how it differs from the last
}

// Compiled answers a Source.
type Compiled struct {
	Revision     int64             `json:"revision"`
	OK           bool              `json:"ok"`
	Diagnostics  []core.Diagnostic `json:"diagnostics"` // the first few hundred, errors first
	Errors       int               `json:"errors"`
	Warnings     int               `json:"warnings"`
	Hints        int               `json:"hints"`
	Settings     Settings          `json:"settings"` // empty unless OK
	Milliseconds float64           `json:"milliseconds"`
	Failure      string            `json:"failure"` // why an import could not be fetched; the server then tries again
	Newer        []Newer           `json:"newer"`
	Obstacle     *Obstacle         `json:"obstacle,omitempty"` // nil unless it is OK
}

// Obstacle is why a grammar does not qualify for the fast path.
type Obstacle struct {
	File   string `json:"file"`
	Line   int    `json:"line"` // 0 if no one line is the cause
	Reason string `json:"reason"`
}

// Newer is an import or a list that the text names by a number which is not its latest.
type Newer struct {
	Source  string `json:"source"` // as written
	List    bool   `json:"list"`
	Name    string `json:"name"` // as it is called now
	Version int    `json:"version"`
	Latest  int    `json:"latest"`
}

// Settings are those of a grammar's settings that the page shows.
type Settings struct {
	ReadsNow  bool   `json:"reads_now"`
	Root      string `json:"root"`
	Mode      string `json:"mode"`
	Tokenizer string `json:"tokenizer"`
	Input     string `json:"input"`
}

// Examples follows a Compiled that is OK.
type Examples struct {
	Revision int64     `json:"revision"`
	Results  []Example `json:"results"`
}

// Example is an @example or @reject line, and why it fails; "" if it passes.
type Example struct {
	Line    int    `json:"line"`
	Failure string `json:"failure"`
}

// ViewRequest asks for a tab under the table.
type ViewRequest struct {
	Kind   string          `json:"kind"`
	Params json.RawMessage `json:"params" limit:"message"`
	Text   *string         `json:"text,omitempty" limit:"message"` // the text to show, or else
	Index  int             `json:"index,omitempty"`                // a row. Either way, that row's reference time holds
}

// Key tells apart the views that may be under way at once.
func (r ViewRequest) Key() string { return core.Shorten(r.Kind, 32) }

// EditRequest asks for completion, hover, a definition or the like.
type EditRequest struct {
	Action string   `json:"action"`
	Offset int      `json:"offset,omitempty"`
	File   string   `json:"file,omitempty"` // an import
	Line   int      `json:"line,omitempty"`
	Name   string   `json:"name,omitempty"`
	Text   string   `json:"text,omitempty" limit:"message"`
	Now    core.Now `json:"now,omitzero"` // of the text
}

// Key tells apart the actions that may be under way at once.
func (r EditRequest) Key() string { return core.Shorten(r.Action, 32) }

// EditResults lists the actions of an EditRequest, each with its result.
type EditResults struct {
	Complete      edit.Completions `json:"complete"`
	Hover         *edit.Tip        `json:"hover"`
	Definition    edit.Locations   `json:"definition"`
	References    edit.Locations   `json:"references"`
	Follow        edit.Locations   `json:"follow"`
	Outline       Outline          `json:"outline"`
	Graph         edit.Graph       `json:"graph"`
	Symbols       Definitions      `json:"symbols"`
	Fixes         Fixes            `json:"fixes"`
	PrepareRename edit.Renamable   `json:"prepare-rename"`
	Format        Edits            `json:"format"`
	Example       Edits            `json:"example"`
	Reject        Edits            `json:"reject"`
	Set           Edits            `json:"set"`
}

// Edits answers the actions that change the text.
type Edits struct {
	Edits []edit.Edit `json:"edits"`
}

// Fixes answers the action "fixes".
type Fixes struct {
	Fixes []edit.Fix `json:"fixes"`
}

// GenerateRequest asks for sentences that the grammar accepts.
type GenerateRequest struct {
	Count int    `json:"count"`
	Seed  uint64 `json:"seed"`
}

// BaselineRequest saves the last good grammar as the baseline, or clears the saved one.
type BaselineRequest struct {
	Drop bool `json:"drop,omitempty"`
}

// NowRequest sets Facts.Now: for everybody if the page can edit the grammar, and else for the page alone.
type NowRequest struct {
	Now core.Now `json:"now"`
}

// SuggestRequest asks for the unmatched and the wrong rows in groups.
type SuggestRequest struct {
	Sample bool `json:"sample,omitempty"` // in a large corpus, look at only so many rows that the answer comes soon
}

// Group is rows that fail alike, with the edits for them.
type Group struct {
	Name        string               `json:"name"` // for Watch.Group
	Title       string               `json:"title"`
	Wrong       bool                 `json:"wrong"` // they match, but not as their labels say
	Rows        int                  `json:"rows"`
	Sample      int                  `json:"sample,omitempty"` // the rows that all counts are of, unless those are all rows
	Examples    []string             `json:"examples"`
	Suggestions []suggest.Suggestion `json:"suggestions"`
}
