package web

import (
	"net/http"
	"strings"

	"golang.org/x/text/language"
)

// browserLocale returns the language that a request prefers, or "" if it names none.
func browserLocale(r *http.Request) string {
	first := r.Header.Get("Accept-Language")
	if end := strings.IndexAny(first, ",;@"); end >= 0 { // Chromium can say en-US@posix
		first = first[:end]
	}
	tag, err := language.Parse(strings.TrimSpace(first))
	if base, _, _ := tag.Raw(); err != nil || base.String() == "und" {
		return ""
	}
	return tag.String()
}

// withLocale states a locale before the first directive of one of our own grammars, unless that has one.
func withLocale(source, locale string) string {
	lines := "\n" + source
	if locale == "" || strings.Contains(lines, "\n@locale ") {
		return source
	}
	at := max(0, strings.Index(lines, "\n@"))
	return source[:at] + "@locale " + locale + "\n" + source[at:]
}
