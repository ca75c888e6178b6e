package templates

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

func editable(g store.Item) bool { return g.Role >= store.Editor && !g.Archived }

func ago(t, now time.Time) string {
	switch age := now.Sub(t); {
	case age < time.Minute:
		return "just now"
	case age < time.Hour:
		return core.Counted(int(age.Minutes()), "minute") + " ago"
	case age < 24*time.Hour:
		return core.Counted(int(age.Hours()), "hour") + " ago"
	case age < 14*24*time.Hour:
		return core.Counted(int(age.Hours()/24), "day") + " ago"
	}
	return t.Format("2 Jan 2006")
}

func size(bytes int64) string {
	switch {
	case bytes >= 1e6:
		return fmt.Sprintf("%.1f MB", float64(bytes)/1e6)
	case bytes >= 1e3:
		return fmt.Sprintf("%.0f kB", float64(bytes)/1e3)
	}
	return core.Counted(bytes, "byte")
}

// sentence makes one of an error's message.
func sentence(message string) string {
	first, n := utf8.DecodeRuneInString(message)
	if n == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(message[n:], ".") + "."
}

var jsonKey = regexp.MustCompile(`"(\w+)":`)

// asValue writes an example's JSON object as a grammar would, so that lines break only between its fields.
func asValue(object string) string {
	return jsonKey.ReplaceAllString(strings.ReplaceAll(object, `,"`, `, "`), "$1:\u00a0")
}

// audience says who else can see an item. It counts the members if there are more than maxNames.
func audience(item store.Item, others store.Audience, maxNames int) string {
	var parts []string
	if item.TeamRole > store.None {
		parts = append(parts, [...]string{store.Viewer: "team views", store.Editor: "team edits"}[item.TeamRole])
	}
	if n := len(others.Members); n > maxNames {
		parts = append(parts, fmt.Sprintf("shared with %d people", n))
	} else if n > 0 {
		parts = append(parts, "shared with "+strings.Join(others.Members, ", "))
	}
	if others.Links > 0 {
		parts = append(parts, core.Counted(others.Links, "link"))
	}
	return cmp.Or(strings.Join(parts, ", "), "private")
}

func grammarAPI(g store.Item) string { return "/grammars/" + g.Name }

// foundAt returns the address of a grammar, at the line where a search found it.
func foundAt(g store.Entry) string {
	if g.Line == 0 {
		return "/g/" + g.Name
	}
	return fmt.Sprintf("/g/%s?line=%d", g.Name, g.Line)
}
