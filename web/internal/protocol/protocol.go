// Package protocol defines what the editor's page and the server tell each other.
// The page's types, in static/src/lib/messages.ts, are generated from these:
//
//	go test ./web/internal/protocol -update
//
// A field with omitempty or omitzero is optional, and a list is never null. The tag
// enum lists a string's values. Offsets into the grammar count UTF-16 units, and
// offsets into a row count code points.
package protocol

import (
	"encoding/json"
	"fmt"
	"reflect"

	jsonv2 "github.com/go-json-experiment/json"
	jsonv1 "github.com/go-json-experiment/json/v1"

	"github.com/espalier-ide/espalier/core/learn"
)

// The three lists below are never made. Each field gives a message its name and its type.

// Notices lists what a page may send without expecting a reply.
type Notices struct {
	Ping    Ping    `json:"ping"`
	Cancel  Cancel  `json:"cancel"`
	Cursor  Cursor  `json:"cursor"`
	Samples Samples `json:"samples"`
	Watch   Watch   `json:"watch"`
	Source  Source  `json:"source"`
	Push    Push    `json:"push"`
}

// Requests lists what a page may ask. Each gets a Reply, unless it is cancelled or a newer one like it comes.
type Requests struct {
	Text     Request[TextRequest, string]           `json:"text"`
	View     Request[ViewRequest, any]              `json:"view"`
	Edit     Request[EditRequest, any]              `json:"edit"`
	Refactor Request[RefactorRequest, Refactored]   `json:"refactor"`
	Values   Request[ValuesRequest, []ColumnValues] `json:"values"`
	Line     Request[LineRequest, string]           `json:"line"`
	Fields   Request[FieldsRequest, RowValues]      `json:"fields"`
	Causes   Request[CausesRequest, Causes]         `json:"causes"`
	Generate Request[GenerateRequest, []string]     `json:"generate"`
	Export   Request[ExportRequest, Exported]       `json:"export"`
	Preview  Request[ExportRequest, Preview]        `json:"preview"`
	Suggest  Request[SuggestRequest, []Group]       `json:"suggest"`
	Label    Request[LabelRequest, Relabelled]      `json:"label"`
	Spot     Request[SpotCheckRequest, SpotCheck]   `json:"spot"`
	Verdict  Request[VerdictRequest, SpotCheck]     `json:"verdict"`
	Marks    Request[MarksRequest, Marks]           `json:"marks"`
	Draw     Request[DrawRequest, int]              `json:"draw"`
	Learn    Request[LearnRequest, learn.Result]    `json:"learn"`
	Merge    Request[MergeRequest, Merged]          `json:"merge"`
	Pin      Request[BaselineRequest, struct{}]     `json:"pin"`
	Now      Request[NowRequest, struct{}]          `json:"now"`
	Recover  Request[RecoverRequest, LastPushes]    `json:"recover"`
}

// ServerMessages lists what the server may send.
type ServerMessages struct {
	Facts    Facts    `json:"facts"`
	Reset    Reset    `json:"reset"`
	Update   Update   `json:"update"`
	Saved    Saved    `json:"saved"`
	Refused  Refused  `json:"refused"`
	Peer     Peer     `json:"peer"`
	Left     Left     `json:"left"`
	Compiled Compiled `json:"compiled"`
	Examples Examples `json:"examples"`
	Rows     Rows     `json:"rows"`
	Stats    Stats    `json:"stats"`
	Reply    Reply    `json:"reply"`
	Progress Progress `json:"progress"`
	Problem  Problem  `json:"problem"`
	Pong     Pong     `json:"pong"`
}

// Request pairs the body of a request with the result in its reply.
type Request[Body, Result any] struct {
	Body   Body   `json:"body"`
	Result Result `json:"result"`
}

// Envelope is a message from the page.
type Envelope struct {
	Type string          `json:"type"`
	ID   int64           `json:"id"` // of a request
	Body json.RawMessage `json:"body"`
}

// Ping asks for a Pong, by which a page knows that its socket is alive.
type Ping struct{}

// Pong answers a Ping.
type Pong struct{}

// Cancel stops the request that has its envelope's ID.
type Cancel struct{}

// Reply answers a request, with the result that Requests lists for it or with an error.
type Reply struct {
	ID     int64  `json:"id"`
	Result any    `json:"result"`
	Error  string `json:"error,omitempty"`
}

// Progress tells how far a long request is.
type Progress struct {
	ID    int64 `json:"id"`
	Done  int64 `json:"done"`
	Total int64 `json:"total"`
}

// Problem is an error that answers no request.
type Problem struct {
	Error string `json:"error"`
}

var (
	fromPage   = namesIn(reflect.TypeFor[Notices](), reflect.TypeFor[Requests]())
	fromServer = namesIn(reflect.TypeFor[ServerMessages]())
)

func namesIn(lists ...reflect.Type) map[reflect.Type]string {
	names := map[reflect.Type]string{}
	for _, list := range lists {
		for field := range list.Fields() {
			names[field.Type] = field.Tag.Get("json")
		}
	}
	return names
}

// NameOf returns the name of a notice or a Request. It panics if there is
// none, so a handler of the wrong type stops the program as it starts.
func NameOf[T any]() string {
	name, ok := fromPage[reflect.TypeFor[T]()]
	if !ok {
		panic(fmt.Sprintf("the protocol has no %v", reflect.TypeFor[T]()))
	}
	return name
}

// Encode returns one of the ServerMessages as it goes over the socket.
func Encode(message any) ([]byte, error) {
	name, ok := fromServer[reflect.TypeOf(message)]
	if !ok {
		return nil, fmt.Errorf("the protocol has no %T", message)
	}
	return Marshal(struct {
		Type string `json:"type"`
		Body any    `json:"body"`
	}{name, message})
}

var neverNull = jsonv2.JoinOptions(jsonv1.DefaultOptionsV1(), jsonv2.FormatNilSliceAsNull(false), jsonv2.FormatNilMapAsNull(false))

// Marshal is json.Marshal, but writes a nil slice or map as an empty one, as the page's types have it.
func Marshal(v any) ([]byte, error) { return jsonv2.Marshal(v, neverNull) }
