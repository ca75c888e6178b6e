package editor

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/gorilla/websocket"
)

// BenchmarkNavigation asks for a definition, the references of the most used name, and the outline
// of CommandTalk. Each is the first question about a new text, so nothing is kept from an earlier one.
// The times include the socket, and the ratios are to the compilation of that text, measured alike.
func BenchmarkNavigation(b *testing.B) {
	grammar, err := os.ReadFile(filepath.Join(*data, "nltk", "commandtalk.cfg"))
	if err != nil {
		b.Skipf("the public data is absent: %v", err)
	}
	s := serve(b)
	s.call("POST /api/v1/grammars/talk/import?filename=commandtalk.cfg", string(grammar))
	source := s.source("talk")
	address := regexp.MustCompile(`/editor/live\?[^"]*grammar=\d+`).FindString(s.call("GET /g/talk", ""))
	conn, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(s.url, "http")+strings.ReplaceAll(address, `\u0026`, "&")+"&client=bench", nil)
	check(b, err)
	defer response.Body.Close()
	defer conn.Close()

	// timed sends a message, and waits for the first one of a type, which must hold a text.
	timed := func(message object, kind, holding string) time.Duration {
		began := time.Now()
		check(b, conn.WriteJSON(message))
		for {
			_, answer, err := conn.ReadMessage()
			took := time.Since(began)
			check(b, err)
			var m struct{ Type string }
			check(b, json.Unmarshal(answer, &m))
			if m.Type == kind && !strings.Contains(string(answer), holding) {
				b.Fatalf("the answer lacks %s: %.300s", holding, answer)
			} else if m.Type == kind {
				return took
			}
		}
	}
	name := mostUsedName(source)
	offset, length := units(source[:strings.LastIndex(source, name)])+1, units(source)
	timed(object{"type": "source", "body": object{"revision": 1, "text": source}}, "compiled", `"ok":true`)
	times, actions := map[string][]time.Duration{}, []string{"definition", "references", "outline"}
	for i := range 15 * len(actions) {
		action := actions[i%len(actions)]
		typed := object{"type": "source", "body": object{"revision": i + 2, "changes": appending(length+i, " ")}}
		times["compile"] = append(times["compile"], timed(typed, "compiled", `"ok":true`))
		asked := object{"type": "edit", "id": i + 1, "body": object{"action": action, "offset": offset}}
		times[action] = append(times[action], timed(asked, "reply", strings.Trim(name, "[]")))
	}
	median := func(of string) float64 { return slices.Sorted(slices.Values(times[of]))[len(times[of])/2].Seconds() }
	reportTimes(b, "compile", times["compile"])
	for _, action := range actions {
		b.ReportMetric(median(action)/median("compile"), fmt.Sprintf("%s/compile", action))
	}
}

func units(text string) int { return len(utf16.Encode([]rune(text))) }

// mostUsedName returns the name, with its brackets, that stands most often in a grammar.
func mostUsedName(source string) (most string) {
	uses := map[string]int{}
	for _, name := range regexp.MustCompile(`\[[^\]\s]+\]`).FindAllString(source, -1) {
		uses[name]++
		if uses[name] > uses[most] {
			most = name
		}
	}
	return most
}
