package live

import (
	"bytes"
	"context"
	"log/slog"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/collab"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
	"github.com/espalier-ide/espalier/web/internal/upload"
)

// MessageTypes lets the test of roles notice a message that it lacks.
func MessageTypes() []string { return slices.Sorted(maps.Keys(handlers)) }

// failing is a log that fails a test, since a session logs only its panics.
type failing struct{ t *testing.T }

func (f failing) Write(line []byte) (int, error) {
	f.t.Errorf("%s", line)
	return len(line), nil
}

// FuzzMessages sends a session each line of its input. Nothing may panic or
// hang, and the room must end with what the store holds.
// Run it with -fuzzminimizetime 1x: goroutines make coverage vary, so minimizing never ends.
func FuzzMessages(f *testing.F) {
	const source = "[S] = [N] kg\n[N] = [Decimal]\n"
	for _, seed := range []string{
		`{"type":"push","body":{"doc":"source","version":1,"seq":1,"changes":[3,[1,"a",""],25]}}`,
		`{"type":"push","body":{"doc":"samples","version":1,"seq":1,"changes":[[0,"a\\n",""]]}}`,
		`{"type":"source","body":{"revision":2,"changes":[29,[0,"@reject \"x\""]]}}` + "\n" + `{"type":"values","id":1}`,
		`{"type":"samples","body":{"texts":["1 kg","🛒"],"watch":{"count":3,"offset":9,"selected":1,"filter":"lost","search":"K","group":"line:2","order":{"by":"column","column":"N"}}}}`,
		`{"type":"watch","body":{"data":"corpus","count":1,"value":{"set":true,"column":"N"}}}` + "\n" + `{"type":"text","id":1,"body":{"index":-1}}`,
		`{"type":"view","id":1,"body":{"kind":"tree","params":{"root":"N"},"text":"1"}}` + "\n" + `{"type":"cancel","id":1}`,
		`{"type":"view","id":1,"body":{"kind":"chart","params":{},"index":0}}`,
		`{"type":"edit","id":1,"body":{"action":"rename","offset":1,"name":"T"}}`,
		`{"type":"preview","id":1,"body":{"format":"turtle","subject":"text"}}` + "\n" + `{"type":"export","id":2,"body":{"format":"csv"}}`,
		`{"type":"suggest","id":1}` + "\n" + `{"type":"generate","id":2,"body":{"count":3,"seed":1}}`,
		`{"type":"merge","id":1,"body":{"learned":"[R] = a"}}` + "\n" + `{"type":"marks","id":2,"body":{"index":-1}}` + "\n" + `{"type":"learn","id":3}`,
		`{"type":"pin","id":1}` + "\n" + `{"type":"recover","id":2,"body":{"client":"old"}}` + "\n" + `{"type":"cursor","body":{"head":-5}}`,
		`{"type":"refactor","id":1,"body":{"action":"move","from":20,"name":"part"}}` + "\n[]\n\xff",
	} {
		f.Add([]byte(seed))
	}
	library, err := store.Open(f.Context(), filepath.Join(f.TempDir(), "library.db"))
	if err != nil {
		f.Fatal(err)
	}
	defer library.Close()

	f.Fuzz(func(t *testing.T, input []byte) {
		ctx, who := context.Background(), store.Local()
		item, err := library.Create(ctx, who, "fuzzed", "", store.Draft{Source: source})
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = library.Delete(ctx, who, item.ID) }() // or the next Create fails
		hub := NewHub(Config{
			Store: library, Uploads: upload.Files{Store: library}, Log: slog.New(slog.NewTextHandler(failing{t}, nil)), MaxGrammarBytes: 1 << 10, Limits: core.ParseOptions{Limits: core.Limits{MaxSteps: 1e5}},
			Options:   func(who store.Actor) core.Options { return core.Options{Resolver: library.Resolver(who)} },
			Scheduler: schedule.New(1 << 30),
			Describe:  func(err error) (int, string) { return http.StatusInternalServerError, err.Error() },
		})
		s := hub.open(Ticket{Who: who, Item: item, Client: "page", Identify: func(context.Context) (store.Actor, error) { return who, nil }})
		s.begin()
		held := documents{}
		if err := s.room.Join(ctx, &collab.Member{Page: held}); err != nil {
			t.Fatal(err)
		}
		s.setSource(source, 1)
		_ = s.setSamples(protocol.Samples{Texts: []string{"2 kg", "2 lb"}, Watch: protocol.Watch{Count: 5}})
		s.settle(t)
		for line := range bytes.Lines(input) {
			s.guard(func() { s.receive(line) })
			s.settle(t)
		}
		hub.forget(s)
		s.background.Wait()
		s.settle(t)
		draft, err := library.Draft(ctx, item.ID)
		if want := (documents{"source": draft.Source, "samples": collab.JoinSamples(draft.Samples)}); err != nil || !maps.Equal(held, want) {
			t.Errorf("the store has %q (%v), and the room %q", want, err, held)
		}
	})
}

// documents is a page that follows the texts.
type documents map[protocol.DocumentName]string

func (d documents) Send(message any) {
	switch m := message.(type) {
	case protocol.Reset:
		d[m.Doc] = m.Text
	case protocol.Update:
		d[m.Doc], _ = collab.ApplyChanges(d[m.Doc], m.Changes) // which would leave no text
	}
}
func (documents) Follow(string, int64) {}
func (documents) Replaced()            {}
func (documents) Fail(error)           {}

// settle waits until the session has no work left.
func (s *session) settle(t *testing.T) {
	slots := []*slot{&s.loading, &s.rebasing, &s.compiling, &s.testing, &s.running, &s.comparing, &s.ordering, &s.answering, &s.catchingUp}
	for _, request := range s.requests {
		slots = append(slots, &request.slot)
	}
	for until := time.Now().Add(20 * time.Second); slices.ContainsFunc(slots, (*slot).isBusy) || len(s.pushes) > 0 && s.ctx.Err() == nil; time.Sleep(50 * time.Microsecond) {
		if time.Now().After(until) {
			t.Fatal("the session is still at work")
		}
	}
}
