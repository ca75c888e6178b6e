package live

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

// envelope is a message from the page. The page's side of all messages is in
// static/src/editor/sync/protocol.ts.
type envelope struct {
	Type string          `json:"type"`
	ID   int64           `json:"id"` // of a request, which gets a "reply"
	Body json.RawMessage `json:"body"`
}

// message is one type of message that a page may send.
type message struct {
	editorsOnly bool
	handle      func(s *session, e envelope) error
}

// messages lists all that a page may send.
var messages = map[string]message{
	"ping":    {handle: func(s *session, _ envelope) error { s.send("pong", struct{}{}); return nil }},
	"cancel":  {handle: (*session).cancelRequest},
	"cursor":  {handle: notice((*session).moveCursor)},
	"samples": {handle: notice((*session).setSamples)},
	"watch":   {handle: notice((*session).setWatch)},
	"source":  {handle: notice((*session).editSource), editorsOnly: true},
	"push":    {handle: notice((*session).queuePush), editorsOnly: true},

	"text":     {handle: request((*session).rowText)},
	"view":     {handle: request((*session).view)},
	"edit":     {handle: request((*session).edit)},
	"import":   {handle: request((*session).importSource)},
	"values":   {handle: request((*session).values)},
	"generate": {handle: request((*session).generate)},
	"export":   {handle: request((*session).export)},
	"preview":  {handle: request((*session).preview)},
	"suggest":  {handle: request((*session).suggest), editorsOnly: true},
	"pin":      {handle: request((*session).pin), editorsOnly: true},
	"recover":  {handle: request((*session).recoverClient), editorsOnly: true},
}

func decode[T any](e envelope) (body T, err error) {
	if len(e.Body) > 0 {
		if err := json.Unmarshal(e.Body, &body); err != nil {
			return body, fmt.Errorf("a %q message is malformed: %w", e.Type, err)
		}
	}
	return body, nil
}

// notice adapts the handler of a message that gets no reply. It runs in the
// socket's reader, so it must be brief.
func notice[T any](handle func(*session, T) error) func(*session, envelope) error {
	return func(s *session, e envelope) error {
		body, err := decode[T](e)
		if err != nil {
			return err
		}
		return handle(s, body)
	}
}

// request adapts the handler of a request. It gets the session's state as it
// was when the request came, and runs until a newer one like it comes.
func request[T any](handle func(*session, context.Context, call, T) (any, error)) func(*session, envelope) error {
	return func(s *session, e envelope) error {
		body, err := decode[T](e)
		if err != nil {
			return err
		}
		key := e.Type
		if k, ok := any(body).(interface{ key() string }); ok {
			key += " " + k.key()
		}
		return s.startRequest(key, e.ID, func(ctx context.Context, c call) (any, error) { return handle(s, ctx, c, body) })
	}
}

type replyMessage struct {
	ID     int64  `json:"id"`
	Result any    `json:"result"`
	Error  string `json:"error,omitempty"`
}

type factsMessage struct {
	Name     string        `json:"name"`
	File     string        `json:"file"`
	Latest   int           `json:"latest"`
	Corpus   *store.Corpus `json:"corpus"`
	Baseline string        `json:"baseline"`
	Pinned   bool          `json:"pinned"`
}

// documentMessage is the body of "push", "reset", "update", "saved" and "refused".
type documentMessage struct {
	Doc     string            `json:"doc"`
	Version int64             `json:"version"`
	Seq     int64             `json:"seq"`
	Text    *string           `json:"text,omitempty"`
	Changes json.RawMessage   `json:"changes,omitempty"`
	Missed  []json.RawMessage `json:"missed,omitempty"`
	Error   string            `json:"error,omitempty"`
}

type compiledMessage struct {
	Revision     int64             `json:"revision"`
	OK           bool              `json:"ok"`
	Diagnostics  []core.Diagnostic `json:"diagnostics"`
	Errors       int               `json:"errors"`
	Warnings     int               `json:"warnings"`
	Settings     map[string]string `json:"settings"`
	Milliseconds float64           `json:"milliseconds"`
}

type rowsMessage struct {
	Serial   int      `json:"serial"`
	Revision int64    `json:"revision"`
	Total    int      `json:"total"`
	Offset   int      `json:"offset"`
	Columns  []string `json:"columns"`
	Rows     []row    `json:"rows"`
	Selected *row     `json:"selected"`
	Position int      `json:"position"` // of Selected in the list, or -1
}

type statsMessage struct {
	Data            string      `json:"data"`
	Revision        int64       `json:"revision"`
	Total           int         `json:"total"`
	Done            int         `json:"done"`
	Settled         bool        `json:"settled"`
	Matched         int         `json:"matched"`
	Unmatched       int         `json:"unmatched"`
	Ambiguous       int         `json:"ambiguous"`
	Limit           int         `json:"limit"`
	Gained          int         `json:"gained"`
	Lost            int         `json:"lost"`
	Changed         int         `json:"changed"`
	Lines           map[int]int `json:"lines"`
	ValidatorErrors int         `json:"validator_errors"`
	ValidatorError  string      `json:"validator_error"`
	Seconds         float64     `json:"seconds"`
}
