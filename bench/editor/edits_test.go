package editor

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/core/corpus"
)

// release is the commit that times are reported beside.
const release = "c180171"

var (
	releaseProgram = flag.String("release", "", "the `program` of release "+release+", if it is not to be built from git; none leaves it out")
	manyRows       = flag.Int("rows", 1_000_000, "the rows of a large corpus")
	suggestionTime = flag.Duration("suggestion-time", 10*time.Second, "how long to wait for suggestions")
)

// besideRelease runs a benchmark on this program, and then on the release.
func besideRelease(b *testing.B, measure func(*testing.B, *server)) {
	b.Run("now", func(b *testing.B) { measure(b, serve(b)) })
	b.Run(release, func(b *testing.B) {
		program := *releaseProgram
		switch program {
		case "none":
			b.Skip("-release is none")
		case "":
			folder := b.TempDir()
			run(b, "../..", "git", "archive", "-o", filepath.Join(folder, "source.tar"), release)
			run(b, folder, "tar", "xf", "source.tar")
			program = build(b, folder)
		}
		measure(b, serveWith(b, program))
	})
}

// titles returns a shop's titles, which all differ. Of each hundred, 4 are in pounds, 4 in stone and 60 in other units of weight.
func titles(n int) []string {
	random := rand.New(rand.NewPCG(1, 2))
	var units []string
	for _, u := range []struct {
		unit  string
		share int
	}{{" lb", 4}, {" stone", 4}, {"g", 35}, {" kg", 15}, {" oz", 10}, {"ml", 20}, {" pack", 12}} {
		units = append(units, slices.Repeat([]string{u.unit}, u.share)...)
	}
	rows := make([]string, n)
	for i := range rows {
		brand := word(i%1000) + word(i/1000)
		rows[i] = fmt.Sprintf("%s %s & %s, %d%s", brand, word(random.IntN(1000)), word(random.IntN(100)), 1+random.IntN(900), units[random.IntN(len(units))])
	}
	return rows
}

// draft is a page's side of the socket, for one edit at a time.
type draft struct {
	b        *testing.B
	conn     *websocket.Conn
	revision int
}

type counts struct {
	Revision, Total, Done, Matched, Parsed int
	Settled                                bool
}

func (d *draft) send(kind string, id int, body object) {
	check(d.b, d.conn.WriteJSON(object{"type": kind, "id": id, "body": body}))
}

// await reads up to the next message of a kind.
func (d *draft) await(kind string, body any) error {
	for {
		var m struct {
			Type string
			Body json.RawMessage
		}
		if err := d.conn.ReadJSON(&m); err != nil {
			return err
		} else if m.Type == kind {
			return json.Unmarshal(m.Body, body)
		}
	}
}

// edit sends a source, and returns its final counts and the time until they came.
func (d *draft) edit(source string) (c counts, took time.Duration) {
	d.revision++
	began := time.Now()
	d.send("source", 0, object{"revision": d.revision, "text": source})
	for c.Revision != d.revision || !c.Settled || c.Done != *manyRows {
		check(d.b, d.await("stats", &c))
	}
	return c, time.Since(began)
}

// BenchmarkEdits times edits of the weight twin from the key to the final counts, and then the first suggestions.
// This program makes each edit and takes it back three times, and the median counts. The release makes it once.
func BenchmarkEdits(b *testing.B) {
	twin, err := os.ReadFile("../peers/twins/weight.esp")
	check(b, err)
	source, rows, matched := string(twin), titles(*manyRows), map[string]int{}
	besideRelease(b, func(b *testing.B, s *server) {
		s.call("PUT /api/v1/grammars/shop", object{"source": source})
		s.setCorpus("shop", rows)
		d := &draft{b: b, conn: s.dial("shop", "bench")}
		d.send("watch", 0, object{"serial": 1, "data": "corpus", "count": 20})
		d.edit(source)
		time.Sleep(time.Second) // for the index
		edited := source
		for _, e := range []struct{ name, from, to string }{
			{"comment", "[Weight] =", "# A weight.\n[Weight] ="},
			{"value", `"lb"`, `"pound"`},
			{"word", "| pounds", "| pounds | stone"},
			{"every-match", "value: Decimal", "amount: Decimal"},
			{"every-row", "@locale en", "@locale en-GB"},
		} {
			before := edited
			edited = strings.Replace(before, e.from, e.to, 1)
			cpu := s.cpu()
			c, took := d.edit(edited)
			times := []time.Duration{took}
			for len(times) < 7 && !strings.HasSuffix(b.Name(), release) {
				_, took = d.edit([]string{edited, before}[len(times)%2])
				times = append(times, took)
			}
			if other, known := matched[e.name]; known && other != c.Matched || edited == before {
				b.Fatalf("%s: %d rows match, and %d in the other program", e.name, c.Matched, other)
			}
			matched[e.name] = c.Matched
			b.ReportMetric(percentile(b, times, 50), e.name+"-ms")
			b.ReportMetric((s.cpu()-cpu)*1000/float64(len(times)), e.name+"-cpu-ms")
			if !strings.HasSuffix(b.Name(), release) {
				b.ReportMetric(float64(c.Parsed), e.name+"-parsed")
			}
		}
		d.timeSuggestions()
		b.ReportMetric(0, "ns/op")
	})
}

func (d *draft) timeSuggestions() {
	var reply struct {
		Error  string
		Result []struct{ Suggestions []any }
	}
	began := time.Now()
	check(d.b, d.conn.SetReadDeadline(began.Add(*suggestionTime)))
	d.send("suggest", 1, object{"sample": true})
	switch err := d.await("reply", &reply); {
	case os.IsTimeout(err):
		d.b.ReportMetric(suggestionTime.Seconds(), "no-suggestions-after-s")
	case slices.ContainsFunc(reply.Result, func(g struct{ Suggestions []any }) bool { return len(g.Suggestions) > 0 }):
		d.b.ReportMetric(time.Since(began).Seconds(), "suggestions-s")
	default:
		d.b.Fatalf("nothing is suggested: %v %s", err, reply.Error)
	}
}

// BenchmarkIndex reports the memory that the index of a large corpus keeps, and what a server would charge for it.
func BenchmarkIndex(b *testing.B) {
	heap := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc)
	}
	for name, rows := range map[string][]string{"titles": titles(*manyRows), "listings": shopRows(*manyRows)} {
		b.Run(name, func(b *testing.B) {
			rows[len(rows)-1] = rows[0] // one pair of equal rows costs as much as any number
			before, charged := heap(), 0
			b.ResetTimer()
			index, err := corpus.NewIndex(b.Context(), len(rows), func(id int) corpus.Row { return corpus.Row{Text: rows[id]} })
			check(b, err)
			check(b, index.AddWords(b.Context(), func(bytes int) error {
				charged += bytes
				return nil
			}))
			b.StopTimer()
			b.ReportMetric((heap()-before)/1e6, "MB")
			b.ReportMetric(float64(charged+corpus.IndexBytesPerRow*len(rows))/1e6, "charged-MB")
			runtime.KeepAlive(index)
		})
	}
}
