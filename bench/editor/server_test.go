// Package editor times the editor, on a server in a process of its own.
//
//	go test ./bench/editor -run '^$' -bench . -benchtime 1x
package editor

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"
)

type object = map[string]any

// server is a running "espalier serve", as one user or guest reaches it.
type server struct {
	b                    *testing.B
	binary, library, url string
	pid                  int
	token, share         string
}

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func serve(b *testing.B, flags ...string) *server { return serveWith(b, build(b, "../.."), flags...) }

// build compiles the program whose source is in a folder.
func build(b *testing.B, folder string) string {
	binary := filepath.Join(b.TempDir(), "espalier")
	run(b, folder, "go", "build", "-o", binary, ".")
	return binary
}

func run(b *testing.B, folder string, command ...string) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = folder
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%s: %v\n%s", command, err, out)
	}
}

func serveWith(b *testing.B, binary string, flags ...string) *server {
	s := &server{b: b, binary: binary, library: filepath.Join(b.TempDir(), "library.db")}
	cmd := exec.Command(s.binary, append([]string{"serve", "--addr", "127.0.0.1:0", "--db", s.library}, flags...)...)
	out, err := cmd.StdoutPipe()
	check(b, err)
	cmd.Stderr = os.Stderr
	check(b, cmd.Start())
	b.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	line, err := bufio.NewReader(out).ReadString('\n')
	check(b, err)
	s.pid = cmd.Process.Pid
	s.url = regexp.MustCompile(`http://[\d.:]+`).FindString(line)
	return s
}

func (s *server) header() http.Header {
	if s.token == "" {
		return http.Header{}
	}
	return http.Header{"Authorization": {"Bearer " + s.token}}
}

// send sends a request to a route such as "GET /healthz". A string or a reader is sent as it is, any other body as JSON.
func (s *server) send(ctx context.Context, route string, body any) (*http.Response, error) {
	method, path, _ := strings.Cut(route, " ")
	content, ok := body.(io.Reader)
	if text, isText := body.(string); isText {
		content = strings.NewReader(text)
	} else if !ok {
		data, _ := json.Marshal(body) // the benchmarks' own values
		content = bytes.NewReader(data)
	}
	request, err := http.NewRequestWithContext(ctx, method, s.url+path, content)
	if err != nil {
		return nil, err
	}
	request.Header = s.header()
	return http.DefaultClient.Do(request)
}

// dial opens the editor's socket on a grammar.
func (s *server) dial(name, client string) *websocket.Conn {
	page := "GET /g/" + name
	if s.share != "" {
		page = "GET /s/" + s.share
	}
	id := s.number(page, "", `live\?[^"]*grammar=`)
	conn, response, err := websocket.DefaultDialer.Dial(fmt.Sprintf("ws%s/editor/live?grammar=%v&client=%s&share=%s", s.url[4:], id, client, s.share), s.header())
	check(s.b, err)
	response.Body.Close()
	s.b.Cleanup(func() { conn.Close() })
	return conn
}

// call returns the answer to a request that must succeed.
func (s *server) call(route string, body any) string {
	s.b.Helper()
	response, err := s.send(s.b.Context(), route, body)
	check(s.b, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode >= 300 {
		s.b.Fatalf("%s: %s %.500s %v", route, response.Status, answer, err)
	}
	return string(answer)
}

// number finds the number after a pattern in what a route answers.
func (s *server) number(route string, body any, pattern string) float64 {
	s.b.Helper()
	found := regexp.MustCompile(pattern + `([\d.e+]+)`).FindStringSubmatch(s.call(route, body))
	if found == nil {
		s.b.Fatalf("%s holds no %s", route, pattern)
	}
	n, err := strconv.ParseFloat(found[1], 64)
	check(s.b, err)
	return n
}

// cpu returns the processor time that the server has used.
func (s *server) cpu() (seconds float64) {
	return s.number("GET /metrics", "", `\nprocess_cpu_seconds_total `)
}

func (s *server) setCorpus(name string, rows []string) {
	file := s.number("POST /editor/grammars/"+name+"/corpus/files?filename=rows.txt", strings.Join(rows, "\n"), `"file":`)
	s.call("PUT /editor/grammars/"+name+"/corpus", object{"file": file})
}

func (s *server) source(name string) string {
	var draft struct{ Source string }
	check(s.b, json.Unmarshal([]byte(s.call("GET /api/v1/grammars/"+name, "")), &draft))
	return draft.Source
}

// shopGrammar returns a grammar of that many rules for the texts of shopRows.
func shopGrammar(rules int) string {
	var g strings.Builder
	g.WriteString(`@mode search
[Offer] = [Pack]? [Amount] [Unit] [Goods]? => {amount: Amount, unit: Unit, pack: Pack, goods: Goods}
[Unit] = kg | kilo => "kg"
[Unit] = g | gram => "g"
[Unit] = l | ml | oz | lb
[Pack] = [Integer] x => Integer
[Amount] = [Decimal] @if(Decimal > 0)
`)
	for i := range (rules - 6) / 2 {
		fmt.Fprintf(&g, "[Goods] = of? [Kind%d] => %[1]d\n[Kind%[1]d] = %s | %s %s?\n", i, word(3*i), word(3*i+1), word(3*i+2))
	}
	return g.String()
}

func word(n int) string {
	syllables := []string{"ba", "ko", "ri", "mu", "se", "ta", "lo", "ni", "pe", "du"}
	return syllables[n%10] + syllables[n/10%10] + syllables[n/100%10]
}

// shopRows returns product titles, nearly all different, of which most hold a quantity.
func shopRows(n int) []string {
	random := rand.New(rand.NewPCG(1, 2))
	units := []string{"kg", " kg", " kilo", "g", " gram", "ml", " l", " oz", " lb", " gms"}
	rows := make([]string, n)
	for i := range rows {
		pack := [4]string{"6 x "}[random.IntN(4)]
		rows[i] = fmt.Sprintf("%s %s fresh, %s%d%s %s (item %d)", word(random.IntN(1000)), word(random.IntN(1000)),
			pack, 1+random.IntN(900), units[random.IntN(len(units))], word(random.IntN(500)), i)
	}
	return rows
}

// reportTimes reports the median and the 95th percentile.
func reportTimes(b *testing.B, name string, times []time.Duration) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(percentile(b, times, 50), name+"-p50-ms")
	b.ReportMetric(percentile(b, times, 95), name+"-p95-ms")
}

// percentile returns a time in milliseconds.
func percentile(b *testing.B, times []time.Duration, percent int) float64 {
	if len(times) == 0 {
		b.Fatal("nothing was timed")
	}
	slices.Sort(times)
	return times[len(times)*percent/100].Seconds() * 1000
}
