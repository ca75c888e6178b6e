package table

import (
	"encoding/hex"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	absoluteIRI = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*:`)
	linkIRI     = regexp.MustCompile(`^(?i)([a-z][a-z0-9+.-]*://|urn:|mailto:|tag:)`)
)

// baseIRI returns Options.Base, escaped and ready to have a name added.
func baseIRI(base string) (string, error) {
	if base == "" {
		return DefaultBase, nil
	}
	if !absoluteIRI.MatchString(base) {
		return "", optionErrorf("base", "the base must be a whole IRI, such as https://example.org/shop/, not %q", base)
	}
	if base = escapeIRI(base, keptInIRI); !strings.ContainsAny(base[len(base)-1:], "/#:") {
		base += "/"
	}
	return base, nil
}

// The punctuation that stays as it is in one segment, in a path, and in a whole IRI.
const (
	keptInName = "-._~"
	keptInPath = keptInName + "/"
	keptInIRI  = keptInPath + ":?#@!$&'()*+,;=%[]"
)

const hexDigits = "0123456789ABCDEF"

// escapeIRI percent-encodes all but letters, digits and the kept punctuation.
func escapeIRI(text, kept string) string {
	if text == "." || text == ".." { // a reader would resolve them away
		kept = ""
	}
	var out []byte
	plain := 0
	for i, c := range text {
		keep := unicode.IsLetter(c) || unicode.IsDigit(c) || unicode.Is(unicode.Mn, c) && c < 0xFE00 || strings.ContainsRune(kept, c)
		if c == '%' {
			_, err := hex.DecodeString(text[i+1 : min(i+3, len(text))])
			keep = keep && err == nil && i+3 <= len(text)
		}
		if keep {
			continue
		}
		_, size := utf8.DecodeRuneInString(text[i:])
		out, plain = append(out, text[plain:i]...), i+size
		for _, b := range []byte(text[i:plain]) {
			out = append(out, '%', hexDigits[b>>4], hexDigits[b&15])
		}
	}
	if out == nil {
		return text
	}
	return string(out) + text[plain:]
}
