package editor

import (
	"encoding/json"
	"flag"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gorilla/websocket"
)

var (
	editors = flag.Int("editors", 100, "the editors under load")
	lasting = flag.Duration("lasting", 30*time.Second, "how long they type")
)

// typist does what a page does for somebody who types at the end of a grammar,
// in a comment that a partner types into too.
type typist struct {
	conn   *websocket.Conn
	letter string

	mu               sync.Mutex
	err              error
	shown, saved     int // the lengths of the page's text and of the server's
	version, seq     int
	revision, pushed int
	unanswered       []key       // by revision
	unsaved          []time.Time // of which the first are pushed
	typed            int
	toRows, toSaved  []time.Duration
}

type key struct {
	revision int
	pressed  time.Time
}

func (t *typist) send(kind string, body object) {
	if err := t.conn.WriteJSON(object{"type": kind, "body": body}); t.err == nil {
		t.err = err
	}
}

func appending(length int, text string) []any { return []any{length, []any{0, text}} }

func (t *typist) show(text string) {
	t.revision++
	t.send("source", object{"revision": t.revision, "changes": appending(t.shown, text)})
	t.shown += len(text)
}

func (t *typist) push() {
	if t.pushed == 0 && len(t.unsaved) > 0 {
		t.pushed, t.seq = len(t.unsaved), t.seq+1
		t.send("push", object{"doc": "source", "version": t.version, "seq": t.seq, "changes": appending(t.saved, strings.Repeat(t.letter, t.pushed))})
	}
}

// press takes the time at which the key was due, so that a late typist counts as a slow answer.
func (t *typist) press(due time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.typed++
	t.show(t.letter)
	t.unanswered, t.unsaved = append(t.unanswered, key{t.revision, due}), append(t.unsaved, due)
	t.push()
}

type message struct {
	Type string
	Body struct {
		Doc, Text, Error  string
		Version, Revision int
		Changes           []json.RawMessage
	}
}

func (t *typist) receive(m message) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case m.Type == "reset" && m.Body.Doc == "source":
		t.shown, t.saved, t.version, t.revision = len(m.Body.Text), len(m.Body.Text), m.Body.Version, 1
		t.send("source", object{"revision": 1, "text": m.Body.Text})
	case m.Type == "update":
		var insertion []any
		if t.err = json.Unmarshal(m.Body.Changes[1], &insertion); t.err == nil {
			t.saved, t.version, t.pushed = t.saved+len(insertion[1].(string)), m.Body.Version, 0
			t.show(insertion[1].(string))
		}
	case m.Type == "saved":
		for _, pressed := range t.unsaved[:t.pushed] {
			t.toSaved = append(t.toSaved, time.Since(pressed))
		}
		t.saved, t.version, t.unsaved, t.pushed = t.saved+t.pushed, m.Body.Version, t.unsaved[t.pushed:], 0
		t.send("cursor", object{"anchor": t.saved, "head": t.saved})
	case m.Type == "rows":
		for ; len(t.unanswered) > 0 && t.unanswered[0].revision <= m.Body.Revision; t.unanswered = t.unanswered[1:] {
			t.toRows = append(t.toRows, time.Since(t.unanswered[0].pressed))
		}
	case m.Body.Error != "":
		t.err = fmt.Errorf("%s: %s", m.Type, m.Body.Error)
	}
	t.push()
}

func (t *typist) idle() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.err != nil || t.revision > 0 && len(t.unanswered)+len(t.unsaved) == 0
}

func (s *server) newTypist(name, letter, data string, samples []string) *typist {
	conn := s.dial(name, letter)
	t := &typist{conn: conn, letter: letter}
	t.send("samples", object{"texts": samples, "watch": object{"serial": 1, "data": data, "count": 10}})
	go func() {
		for {
			var m message
			if conn.ReadJSON(&m) != nil {
				return
			}
			t.receive(m)
		}
	}()
	return t
}

func waitIdle(b *testing.B, typists []*typist) {
	for until := time.Now().Add(30 * time.Second); slices.ContainsFunc(typists, func(t *typist) bool { return !t.idle() }); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(until) {
			b.Fatal("some keys were never answered, or never saved")
		}
	}
}

// BenchmarkLoad has 100 editors type five keys a second, two on each grammar.
// Every tenth pair has a corpus of 10,000 rows in view, and the others 20 samples.
// One more editor has a cubic grammar on 20,000 words, and types every three seconds.
func BenchmarkLoad(b *testing.B) {
	s, samples := serve(b), shopRows(20)
	var typists []*typist
	for pair := range *editors / 2 {
		name, data := fmt.Sprint("shop-", pair), "samples"
		s.call("PUT /api/v1/grammars/"+name, object{"source": shopGrammar(20) + "# ", "samples": samples})
		if pair%10 == 0 {
			s.setCorpus(name, shopRows(10_000))
			data = "corpus"
		}
		typists = append(typists, s.newTypist(name, "X", data, samples), s.newTypist(name, "Y", data, samples))
	}
	s.call("PUT /api/v1/grammars/cubic", object{"source": "[S] = [S] [S] | a\n# "})
	cubic := s.newTypist("cubic", "X", "samples", []string{strings.Repeat("a ", 20_000)})
	all := append(slices.Clip(typists), cubic)
	waitIdle(b, all)

	began := time.Now()
	var typing sync.WaitGroup
	for i, t := range all {
		pause := keyPause
		if t == cubic {
			pause = 3 * time.Second
		}
		typing.Go(func() {
			for due := began.Add(keyPause * time.Duration(i*37%len(all)) / time.Duration(len(all))); due.Sub(began) < *lasting; due = due.Add(pause) {
				time.Sleep(time.Until(due))
				t.press(due)
			}
		})
	}
	// The cubic row's chart comes and goes, and makes the peak. A leak would raise the floor.
	var peak float64
	var floor [3]float64 // the least heap in each third of the time
	for time.Since(began) < *lasting {
		third := min(2, 3*time.Since(began) / *lasting)
		peak = max(peak, s.number("GET /metrics", "", `\nprocess_resident_memory_bytes `)/(1<<20))
		if heap := s.number("GET /metrics", "", `\ngo_memstats_heap_alloc_bytes `) / (1 << 20); floor[third] == 0 || heap < floor[third] {
			floor[third] = heap
		}
		time.Sleep(250 * time.Millisecond)
	}
	typing.Wait()
	waitIdle(b, all)

	var toRows, toSaved []time.Duration
	for i, t := range typists {
		t.mu.Lock()
		check(b, t.err)
		toRows, toSaved = append(toRows, t.toRows...), append(toSaved, t.toSaved...)
		source := s.source(fmt.Sprint("shop-", i/2))
		if kept := strings.Count(source[strings.LastIndex(source, "#"):], t.letter); kept != t.typed {
			b.Errorf("editor %d typed %d keys, and the draft holds %d", i, t.typed, kept)
		}
		t.mu.Unlock()
	}
	reportTimes(b, "key-to-rows", toRows)
	reportTimes(b, "key-to-saved", toSaved)
	b.ReportMetric(float64(len(toSaved)), "keys")
	b.ReportMetric(peak, "peak-MiB")
	b.ReportMetric(floor[1], "least-heap-MiB-midway")
	b.ReportMetric(floor[2], "least-heap-MiB-at-end")
	b.ReportMetric(s.cpu(), "server-cpu-s")
}
