package live_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/espalier-ide/espalier/web/internal/collab"
)

// typist does what a page does for somebody who types a letter again and again at
// the end of a grammar. It needs no browser, so it runs under the race detector too.
type typist struct {
	*socket
	letter   string
	text     string // as saved
	saved    int    // letters; each is a push
	pushed   bool   // at this version
	revision int
}

func (p *typist) connect(s site, who caller, id int64) {
	p.socket, _ = s.tryDial(who, fmt.Sprintf("grammar=%d&client=%s", id, p.letter))
	reset := p.await("reset", has("doc", "source"))
	p.text, p.version, p.saved, p.pushed = reset["text"].(string), reset["version"].(float64), int(reset["seq"].(float64)), false
	p.send("watch", object{"serial": 1, "data": "corpus", "count": 10})
}

func (p *typist) push() {
	if p.pushed {
		return
	}
	p.pushed = true
	p.revision++
	p.send("source", object{"revision": p.revision, "text": p.text + p.letter})
	p.send("cursor", object{"anchor": len(p.text), "head": len(p.text)})
	p.send("push", object{"doc": "source", "version": p.version, "seq": p.saved + 1, "changes": []any{len(p.text), []any{0, p.letter}}})
}

// nextVersion waits for the version after the one that it has, whoever made it.
func (p *typist) nextVersion() {
	for {
		if len(p.unread) == 0 {
			must(0, p.read())
		}
		m := p.unread[0]
		p.unread = p.unread[1:]
		switch m.Type {
		case "saved":
			p.text, p.saved = p.text+p.letter, p.saved+1
		case "update":
			p.text = must(collab.ApplyChanges(p.text, must(json.Marshal(m.Body["changes"]))))
		case "refused", "problem":
			p.t.Fatalf("%s: %v", m.Type, m.Body)
		default:
			continue
		}
		if m.Body["version"] != p.version+1 {
			p.t.Fatalf("after version %v came %v", p.version, m)
		}
		p.version, p.pushed = p.version+1, false
		return
	}
}

func TestTypingTogether(t *testing.T) {
	t.Parallel()
	const letters, keys = "ABCD", 20
	m := newTeam(t)
	start := weights + "# "
	m.put(m.who["owner"], "shop", start)
	viewer := m.dial(m.who["viewer"], m.id, "viewer")
	viewer.send("watch", object{"serial": 1, "data": "corpus", "count": 10})

	var typing sync.WaitGroup
	texts := make([]string, len(letters))
	for i, letter := range strings.Split(letters, "") {
		typing.Go(func() {
			t.Run(letter, func(t *testing.T) {
				s, p := *m.site, &typist{letter: letter}
				s.t = t
				who := m.who[[]string{"owner", "editor"}[i%2]]
				p.connect(s, who, m.id)
				for dropped := false; p.saved < keys; {
					p.push()
					if p.saved == keys/2 && !dropped { // with a push under way
						dropped = true
						p.conn.Close()
						p.connect(s, who, m.id)
						continue
					}
					p.nextVersion()
				}
				for len(p.text) < len(start)+len(letters)*keys {
					p.nextVersion()
				}
				texts[i] = p.text
			})
		})
	}
	typing.Wait()

	draft := m.draft(m.id)
	for i, letter := range strings.Split(letters, "") {
		if kept := strings.Count(strings.TrimPrefix(draft.Source, start), letter); kept != keys || texts[i] != draft.Source {
			t.Errorf("%s was typed %d times, and its page shows %q; the draft is %q", letter, keys, texts[i], draft.Source)
		}
	}
	viewer.await("stats", has("revision", float64(draft.Revision)), has("matched", 1.0), finished)
}
