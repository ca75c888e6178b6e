package scan

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/publicsuffix"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// Span is the bytes of something in a text.
type Span struct{ Start, End int32 }

func spanOf(start, end int) Span { return Span{int32(start), int32(end)} }

// isNarrowLetter reports whether r is a letter of a script that parts its words with spaces.
func isNarrowLetter(r rune) bool { return unicode.IsLetter(r) && !chars.Unspaced(r) }

// inWord reports whether r is such a letter, a mark, a digit, or one of some other characters.
func inWord(r rune, others string) bool {
	if r < utf8.RuneSelf {
		return chars.ByByte[r] == chars.Letter || chars.ByByte[r] == chars.Digit || strings.IndexByte(others, byte(r)) >= 0
	}
	return isNarrowLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

func wordEnd(text string, i int, others string) int {
	for i < len(text) {
		r, size := utf8.DecodeRuneInString(text[i:])
		if !inWord(r, others) {
			break
		}
		i += size
	}
	return i
}

func wordStart(text string, i int, others string) int {
	for i > 0 {
		r, size := utf8.DecodeLastRuneInString(text[:i])
		if !inWord(r, others) {
			break
		}
		i -= size
	}
	return i
}

// AppendAlphaNumerics appends the whole runs of letters and digits that have both.
// Kanji, kana and other scripts without spaces are no part of one.
func AppendAlphaNumerics(dst []Span, text string) []Span {
	for i := NextDigit(text, 0); i < len(text); {
		start, end := wordStart(text, i, ""), wordEnd(text, i, "")
		if strings.ContainsFunc(text[start:end], unicode.IsLetter) {
			dst = append(dst, spanOf(start, end))
		}
		i = NextDigit(text, end)
	}
	return dst
}

// AppendEmails appends the email addresses of a text.
func AppendEmails(dst []Span, text string) []Span {
	for floor := 0; ; {
		at := strings.IndexByte(text[floor:], '@')
		if at < 0 {
			return dst
		}
		local := strings.TrimLeft(text[floor+wordStart(text[floor:], at, "._%+-'"):floor+at], ".'-")
		if dots := strings.LastIndex(local, ".."); dots >= 0 {
			local = local[dots+2:]
		}
		at += floor
		end, top := hostEnd(text, at+1)
		floor = at + 1
		if local != "" && top != "" {
			dst = append(dst, spanOf(at-len(local), end))
			floor = end
		}
	}
}

// hostEnd returns the end of the labels at text[i], parted by points, and the last of them if it can be a top-level domain.
func hostEnd(text string, i int) (end int, top string) {
	end = i
	for labels := 1; ; labels++ {
		label := strings.TrimRight(text[i:wordEnd(text, i, "-")], "-")
		if label == "" {
			return end, top
		}
		end, top = i+len(label), ""
		if labels > 1 && (len(label) > 1 && chars.SkipWord(label, 0) == len(label) || strings.HasPrefix(label, "xn--")) {
			top = label
		}
		if !strings.HasPrefix(text[end:], ".") {
			return end, top
		}
		i = end + 1
	}
}

// AppendURLs appends the web addresses of a text: those with a scheme, those
// that start with www., and bare hosts under a common domain or with a path.
func AppendURLs(dst []Span, text string) []Span {
	for floor := 0; ; {
		at := strings.IndexAny(text[floor:], ".:")
		if at < 0 {
			return dst
		}
		start := floor + wordStart(text[floor:], at, "-")
		at += floor
		start = at - len(strings.TrimLeft(text[start:at], "-"))
		floor = at + 1
		switch {
		case start == at:
		case strings.HasPrefix(text[at:], "://"):
			if end := pathEnd(text, at+3); end > at+3 {
				dst, floor = append(dst, spanOf(start, end)), end
			}
		case text[at] == '.':
			end, top := hostEnd(text, start)
			floor = max(floor, end)
			if top == "" || strings.HasSuffix(text[:start], "@") || strings.HasPrefix(text[end:], "@") {
				continue
			}
			c := cursor{text: text, at: end}
			hasPath := c.goesOn(":") || c.oneOf("/") != 0
			if strings.EqualFold(text[start:at], "www") || among(commonDomains, top) || isCountryHost(text[start:end], top, hasPath) {
				if hasPath || strings.HasPrefix(text[end:], "?") {
					end = pathEnd(text, end)
				}
				dst, floor = append(dst, spanOf(start, end)), end
			}
		}
	}
}

// commonDomains are the top-level domains that make a host on their own. Many
// others are also words or file types, as in "12 pcs.in a box" or "notes.md".
const commonDomains = "com org net edu gov mil info biz io dev app eu uk de fr jp nl ru cn au br ca ch"

// isCountryHost reports whether a host is under a real domain, and has a path or a suffix such as co.za.
func isCountryHost(host, top string, hasPath bool) bool {
	if top != strings.ToLower(top) {
		return false
	}
	suffix, icann := publicsuffix.PublicSuffix(host)
	return icann && suffix != host && (hasPath || strings.Contains(suffix, "."))
}

// pathEnd returns the end of the address that goes on at text[i], without the sentence's punctuation and brackets.
func pathEnd(text string, i int) int {
	end, depth := i, 0
	for i < len(text) {
		r, size := utf8.DecodeRuneInString(text[i:])
		previous, _ := utf8.DecodeLastRuneInString(text[:i])
		// Japanese may be a part of a path, but after Latin letters it is the sentence going on.
		if chars.Unspaced(r) && inWord(previous, "") || !inWord(r, "-._~:/?#[]@!$&'()*+,;=%") && !chars.Unspaced(r) {
			break
		}
		switch r {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		}
		if depth < 0 {
			break
		}
		i += size
		if !strings.ContainsRune(".,:;!?'*([", r) {
			end = i
		}
	}
	return end
}
