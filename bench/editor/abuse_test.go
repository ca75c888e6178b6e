package editor

import (
	"context"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gorilla/websocket"
)

var abusing = flag.Duration("abusing", 20*time.Second, "how long the abuses go on")

const cubicGrammar = "[S] = [S] [S] | a\n"

// member makes an account.
func (s *server) member(name string) *server {
	user := func(action string) string {
		cmd := exec.Command(s.binary, "user", "--db", s.library, action, name)
		cmd.Stdin = strings.NewReader("plums on a sunny wall\n")
		out, err := cmd.Output()
		check(s.b, err)
		return strings.TrimSpace(string(out))
	}
	user("add")
	member := *s
	member.token = user("token")
	return &member
}

// shared saves a grammar, and returns the guest of a link to it.
func (s *server) shared(name, source string, samples []string) *server {
	s.call("PUT /api/v1/grammars/"+name, object{"source": source, "samples": samples})
	guest := *s
	guest.token, guest.share = "", regexp.MustCompile(`/s/([\w-]+)`).FindStringSubmatch(s.call("POST /api/v1/grammars/"+name+"/links", ""))[1]
	return &guest
}

// largeFile streams a text file whose lines have 474 bytes.
func largeFile(rows int) io.Reader {
	r, w := io.Pipe()
	go func() {
		block := strings.Join(shopRows(1000), strings.Repeat(" filler", 60)+"\n")
		var lines []byte
		for line := range strings.Lines(block) {
			lines = fmt.Appendf(lines, "%-473.473s\n", strings.TrimSpace(line))
		}
		var err error
		for ; rows > 0 && err == nil; rows -= 1000 {
			_, err = w.Write(lines[:min(rows, 1000)*474])
		}
		w.Close()
	}()
	return r
}

func (s *server) mebibytesOnDisk() (size float64) {
	for _, path := range []string{s.library, s.library + "-wal"} {
		if info, err := os.Stat(path); err == nil {
			size += float64(info.Size()) / (1 << 20)
		}
	}
	return size
}

// peakMiB returns the most memory that the server has ever had.
func (s *server) peakMiB() float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.pid))
	if err != nil {
		s.b.Skip("the peak of memory is read from Linux's /proc")
	}
	kib, err := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	check(s.b, err)
	return kib / 1024
}

// abusers repeat requests and hold sockets open until ctx ends.
type abusers struct {
	ctx     context.Context
	running sync.WaitGroup

	mu    sync.Mutex
	times map[string][]time.Duration // of the requests that were answered
}

// repeat sends a request again and again, and checks its status.
func (a *abusers) repeat(s *server, pause time.Duration, want int, route string, body func() any) {
	a.running.Go(func() {
		for ; a.ctx.Err() == nil; time.Sleep(pause) {
			began := time.Now()
			response, err := s.send(a.ctx, route, body())
			if err != nil {
				continue // the server may hang up on a body that it refuses
			}
			answer, _ := io.ReadAll(response.Body)
			response.Body.Close()
			if response.StatusCode != want {
				s.b.Errorf("%s: %s %.200s", route, response.Status, answer)
				return
			}
			a.mu.Lock()
			a.times[route] = append(a.times[route], time.Since(began))
			a.mu.Unlock()
		}
	})
}

func always(body any) func() any { return func() any { return body } }

// tab is a page that sends some messages, and then only listens.
func (s *server) tab(name string, number int, messages ...object) {
	conn := s.dial(name, fmt.Sprint("tab", number))
	go func() {
		for _, m := range messages {
			_ = conn.WriteJSON(m) // a server may drop a page
			if m["type"] == "samples" {
				awaitMessage(conn, "stats")
			}
		}
		awaitMessage(conn, "")
	}()
}

// awaitMessage reads up to a message of a type, or the socket's end.
func awaitMessage(conn *websocket.Conn, kind string) (m message) {
	for conn.ReadJSON(&m) == nil && m.Type != kind {
	}
	return m
}

func showing(samples []string, data string) object {
	return object{"type": "samples", "body": object{"texts": samples, "watch": object{"serial": 1, "data": data, "count": 10}}}
}

var exporting = object{"type": "export", "id": 1, "body": object{"format": "jsonl"}}

// typeFor has a typist press five keys a second, and returns the times to the rows and to the save.
func typeFor(b *testing.B, t *typist, d time.Duration) (toRows, toSaved []time.Duration) {
	for began := time.Now(); time.Since(began) < d; time.Sleep(keyPause) {
		t.press(time.Now())
	}
	waitIdle(b, []*typist{t})
	t.mu.Lock()
	defer t.mu.Unlock()
	check(b, t.err)
	toRows, toSaved, t.toRows, t.toSaved = t.toRows, t.toSaved, nil, nil
	return toRows, toSaved
}

// BenchmarkAbuse times a light user's keystrokes on an idle team server, and then while all this goes on at once:
//   - a user has a corpus of 474 MB open in the editor, and asks for six comparisons on it
//   - four guests have opened a cubic grammar with 200 examples of 300 words, and two export 5,000 such rows
//   - eight guests' sockets, and 20 downloads of a list of 20 MB, never read
//   - a user saves a grammar with 8 MB of samples again and again, and uploads files
//   - a user sends 10,001 samples, 20 MB of settings, and five million texts to parse
func BenchmarkAbuse(b *testing.B) {
	site := serve(b, "--team", "--log-level", "error")
	light, large, heavy, rude := site.member("light"), site.member("large"), site.member("heavy"), site.member("rude")
	samples, words := shopRows(20), strings.Repeat("a ", 300)
	light.call("PUT /api/v1/grammars/light", object{"source": shopGrammar(20) + "# ", "samples": samples})
	light.call("PUT /api/v1/grammars/one-row", object{"source": shopGrammar(20)})
	typing := light.newTypist("light", "X", "samples", samples)
	waitIdle(b, []*typist{typing})
	idleRows, idleSaved := typeFor(b, typing, *abusing/2)

	large.call("PUT /api/v1/grammars/large", object{"source": shopGrammar(20)})
	large.call("POST /api/v1/grammars/large/versions", "")
	large.call("PUT /api/v1/grammars/large", object{"source": shopGrammar(22)})
	file := large.number("POST /editor/grammars/large/corpus/files?filename=rows.txt", largeFile(*manyRows), `"file":`)
	large.call("PUT /editor/grammars/large/corpus", object{"file": file})
	b.ReportMetric(site.peakMiB(), "set-corpus-peak-MiB")

	cubicRows, longSamples := slices.Repeat([]string{words}, 5000), slices.Repeat([]string{strings.Repeat("x", 2_000_000)}, 4)
	examples := heavy.shared("examples", cubicGrammar+strings.Repeat(`@example "`+words+"\"\n", 200), nil)
	exports, deaf := heavy.shared("exports", cubicGrammar, cubicRows), heavy.shared("long", "[S] = a", longSamples)
	rude.call("PUT /api/v1/lists/names", strings.Repeat("some long name of a place on a map here\n", 500_000))
	saves := 0
	nextSource := func() any { saves++; return object{"source": fmt.Sprintf("[S] = %02d", saves%100)} }
	before := site.mebibytesOnDisk()
	for range 10 {
		heavy.call("PUT /api/v1/grammars/long", nextSource())
	}
	b.ReportMetric(site.mebibytesOnDisk()-before, "ten-PUTs-MiB")

	ctx, stop := context.WithCancel(b.Context())
	a := &abusers{ctx: ctx, times: map[string][]time.Duration{}}
	defer a.running.Wait()
	defer stop()
	large.tab("large", 0, showing(nil, "corpus"))
	for range 6 {
		a.repeat(large, 0, http.StatusOK, "GET /api/v1/grammars/large/diff", always(""))
	}
	for i := range 4 {
		examples.tab("examples", i, showing(nil, "samples"))
	}
	for i := range 2 {
		exports.tab("exports", i, showing(cubicRows, "samples"), exporting)
	}
	for i := range 8 {
		conn := deaf.dial("long", fmt.Sprint("deaf", i))
		go func() {
			for err, id := conn.WriteJSON(showing(longSamples, "samples")), 1; err == nil; id++ {
				err = conn.WriteJSON(object{"type": "text", "id": id, "body": object{"index": 0}})
				time.Sleep(20 * time.Millisecond)
			}
		}()
	}
	for range 20 {
		response, err := rude.send(ctx, "GET /api/v1/lists/names", "")
		check(b, err)
		defer response.Body.Close()
	}
	const parse = "POST /api/v1/parse"
	a.repeat(heavy, time.Second, http.StatusOK, "PUT /api/v1/grammars/long", nextSource)
	a.repeat(heavy, time.Second, http.StatusCreated, "POST /editor/grammars/exports/corpus/files?filename=left.txt", func() any { return largeFile(*manyRows / 10) })
	a.repeat(rude, 2*time.Second, http.StatusRequestEntityTooLarge, "PUT /api/v1/grammars/many", always(object{"source": "", "samples": make([]string, 10_001)}))
	a.repeat(rude, 2*time.Second, http.StatusRequestEntityTooLarge, "PUT /api/v1/grammars/settings", always(`{"source":"","settings":{"a":"`+strings.Repeat("x", 20e6)+`"}}`))
	a.repeat(rude, 2*time.Second, http.StatusRequestEntityTooLarge, parse, always(`{"source":"[S] = a","texts":[`+strings.Repeat(`"",`, 5e6)+`""]}`))

	busyRows, busySaved := typeFor(b, typing, *abusing)
	b.ReportMetric(light.exportOneRow(samples[0]), "one-row-export-ms")
	b.ReportMetric(light.number("GET /metrics", "", `\nespalier_charged_memory_bytes `)/(1<<20), "charged-MiB")
	b.ReportMetric(site.peakMiB(), "peak-MiB")
	b.ReportMetric(site.peakMiB()/1536, "peak/1.5GiB")
	for name, times := range map[string][2][]time.Duration{"key-to-rows": {idleRows, busyRows}, "key-to-saved": {idleSaved, busySaved}} {
		reportTimes(b, name+"-idle", times[0])
		reportTimes(b, name+"-busy", times[1])
		for _, percent := range []int{50, 95} {
			b.ReportMetric(percentile(b, times[1], percent)/percentile(b, times[0], percent), fmt.Sprintf("%s-p%d-busy/idle", name, percent))
		}
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	b.ReportMetric(percentile(b, a.times[parse], 50), "5M-texts-refused-ms")
}

// exportOneRow returns the milliseconds that it takes.
func (s *server) exportOneRow(text string) float64 {
	conn := s.dial("one-row", "export")
	check(s.b, conn.WriteJSON(object{"type": "source", "body": object{"revision": 1, "text": s.source("one-row")}}))
	check(s.b, conn.WriteJSON(showing([]string{text}, "samples")))
	awaitMessage(conn, "stats")
	began := time.Now()
	check(s.b, conn.WriteJSON(exporting))
	if reply := awaitMessage(conn, "reply"); reply.Type != "reply" || reply.Body.Error != "" {
		s.b.Fatalf("the export failed: %+v", reply)
	}
	return time.Since(began).Seconds() * 1000
}
