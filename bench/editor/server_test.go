// Package editor times the editor, on a server in a process of its own.
//
//	go test ./bench/editor -run '^$' -bench . -benchtime 1x
package editor

import (
	"bufio"
	"bytes"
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
)

type object = map[string]any

// server is a running "espalier serve".
type server struct {
	b           *testing.B
	binary, url string
}

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func serve(b *testing.B) *server {
	s := &server{b: b, binary: filepath.Join(b.TempDir(), "espalier")}
	if out, err := exec.Command("go", "build", "-o", s.binary, "../..").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	cmd := exec.Command(s.binary, "serve", "--addr", "127.0.0.1:0", "--db", filepath.Join(b.TempDir(), "library.db"))
	out, err := cmd.StdoutPipe()
	check(b, err)
	cmd.Stderr = os.Stderr
	check(b, cmd.Start())
	b.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	line, err := bufio.NewReader(out).ReadString('\n')
	check(b, err)
	s.url = regexp.MustCompile(`http://[\d.:]+`).FindString(line)
	return s
}

// call calls a route such as "GET /healthz". A string is sent as it is, any other body as JSON.
func (s *server) call(route string, body any) string {
	s.b.Helper()
	method, path, _ := strings.Cut(route, " ")
	data, err := json.Marshal(body)
	check(s.b, err)
	if text, ok := body.(string); ok {
		data = []byte(text)
	}
	request, err := http.NewRequest(method, s.url+path, bytes.NewReader(data))
	check(s.b, err)
	response, err := http.DefaultClient.Do(request)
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
	if len(times) == 0 {
		b.Fatalf("nothing was timed for %s", name)
	}
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(times[len(times)/2].Seconds()*1000, name+"-p50-ms")
	b.ReportMetric(times[len(times)*95/100].Seconds()*1000, name+"-p95-ms")
}
