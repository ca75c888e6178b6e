package editor

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"
	"time"
	"unicode/utf16"
)

// BenchmarkNavigation asks for a definition, the references of the most used name, and the outline
// of CommandTalk. Each is the first question about a new text, so nothing is kept from an earlier one.
// The times include the socket, and the ratios are to the compilation of that text, measured alike.
func BenchmarkNavigation(b *testing.B) {
	s, source := serveCommandTalk(b)
	conn := s.dial("talk", "bench")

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
	reportTimes(b, "compile", times["compile"])
	for _, action := range actions {
		b.ReportMetric(percentile(b, times[action], 50)/percentile(b, times["compile"], 50), action+"/compile")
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
