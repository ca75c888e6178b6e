package live

import (
	"reflect"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/edit"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

func TestEveryMessageOfTheProtocolHasAHandler(t *testing.T) {
	for _, list := range []reflect.Type{reflect.TypeFor[protocol.Notices](), reflect.TypeFor[protocol.Requests]()} {
		for field := range list.Fields() {
			if _, ok := handlers[field.Tag.Get("json")]; !ok {
				t.Errorf("%s has no handler", field.Name)
			}
		}
	}
}

func TestEditingActionsGiveWhatTheProtocolLists(t *testing.T) {
	d, err := edit.Open("g", "[S] = a\n@import std/number", core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	library, err := store.Open(t.Context(), t.TempDir()+"/library.db")
	if err != nil {
		t.Fatal(err)
	}
	defer library.Close()
	l := &shelf{&Hub{Config: Config{Store: library}}, store.Local(), map[string]shelved{}}
	for field := range reflect.TypeFor[protocol.EditResults]().Fields() {
		request := protocol.EditRequest{Action: field.Tag.Get("json"), Offset: 1, Text: "a"}
		switch request.Action {
		case "set":
			request.Name, request.Text = "mode", "search"
		case "follow":
			request.File = "std/number"
		}
		if result, err := l.aid(t.Context(), "g", d, request); err != nil || reflect.TypeOf(result) != field.Type {
			t.Errorf("%s gives a %T (%v), want a %v", request.Action, result, err, field.Type)
		}
	}
}
