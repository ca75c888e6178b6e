package templates

import (
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/store"
)

func editable(g store.Item) bool { return g.Role >= store.Editor && !g.Archived }

func ago(t, now time.Time) string {
	switch age := now.Sub(t); {
	case age < time.Minute:
		return "just now"
	case age < time.Hour:
		return count(int(age.Minutes()), "minute") + " ago"
	case age < 24*time.Hour:
		return count(int(age.Hours()), "hour") + " ago"
	case age < 14*24*time.Hour:
		return count(int(age.Hours()/24), "day") + " ago"
	}
	return t.Format("2 Jan 2006")
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func size(bytes int64) string {
	switch {
	case bytes >= 1e6:
		return fmt.Sprintf("%.1f MB", float64(bytes)/1e6)
	case bytes >= 1e3:
		return fmt.Sprintf("%.0f kB", float64(bytes)/1e3)
	}
	return count(int(bytes), "byte")
}

// sentence makes one of an error's message.
func sentence(message string) string {
	first, n := utf8.DecodeRuneInString(message)
	if n == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(message[n:], ".") + "."
}

// spaced lets a line break between the fields of a JSON object.
func spaced(object string) string {
	return strings.NewReplacer(`,"`, `, "`, `":`, "\":\u00a0").Replace(object)
}

// audience says who else can see an item.
func audience(item store.Item) string {
	return [...]string{store.None: "private", store.Viewer: "team views", store.Editor: "team edits"}[item.TeamRole]
}

func grammarAPI(g store.Item) string { return "/grammars/" + g.Name }
