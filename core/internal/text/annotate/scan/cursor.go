// Package scan finds numbers, dates and addresses in a text. It knows nothing
// of tokens: all offsets are bytes of the text.
package scan

import (
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
)

// cursor reads a text piece by piece. A method that fails leaves it where it was.
type cursor struct {
	text   string
	at     int
	locale *locale.Locale
}

// peek returns the next character, with dashes, quotes and full-width forms as in ASCII.
func (c *cursor) peek() (rune, int) {
	r, size := utf8.DecodeRuneInString(c.text[c.at:])
	if '！' <= r && r <= '～' {
		return r - '！' + '!', size
	}
	return chars.Plain(r), size
}

// oneOf reads one of some characters, and returns it or 0.
func (c *cursor) oneOf(set string) rune {
	r, size := c.peek()
	if r == utf8.RuneError || !strings.ContainsRune(set, r) {
		return 0
	}
	c.at += size
	return r
}

func (c *cursor) space() { c.at = chars.Skip(c.text, c.at, chars.Space) }

func (c *cursor) atDigit() bool {
	class, _ := chars.At(c.text, c.at)
	return class == chars.Digit
}

// digits reads a whole run of fewest to most digits.
func (c *cursor) digits(fewest, most int) (value int, ok bool) {
	end, count := c.at, 0
	for ; count <= most; count++ {
		class, size := chars.At(c.text, end)
		if class != chars.Digit {
			break
		}
		r, _ := utf8.DecodeRuneInString(c.text[end:])
		value, end = 10*value+chars.DigitValue(r), end+size
	}
	if count < fewest || count > most {
		return 0, false
	}
	c.at = end
	return value, true
}

// word reads a whole word that is in a list parted by spaces, in any letter case.
func (c *cursor) word(list string) bool {
	end := chars.SkipWord(c.text, c.at)
	if end == c.at || !among(list, c.text[c.at:end]) {
		return false
	}
	c.at = end
	return true
}

// oneOfTexts reads the first of some texts that comes next, in any letter case, and that no letter follows.
func (c *cursor) oneOfTexts(texts ...string) bool {
	for _, text := range texts {
		end := c.at + len(text)
		if next, _ := chars.At(c.text, end); end <= len(c.text) && next != chars.Letter && strings.EqualFold(c.text[c.at:end], text) {
			c.at = end
			return true
		}
	}
	return false
}

// among reports whether a word is in a list parted by spaces, in any letter case.
func among(list, word string) bool {
	for w := range strings.SplitSeq(list, " ") {
		if strings.EqualFold(w, word) {
			return true
		}
	}
	return false
}

// rangeWords join the ends of a range, by language. English ones are known in every locale.
var rangeWords = map[string]string{
	"en": "to through thru until till",
	"de": "bis", "es": "a al hasta", "fr": "à au", "it": "a al", "nl": "tot", "pt": "a até", "sv": "till",
}

// joiner reads what stands between the ends of a range, with the white space around it.
func (c *cursor) joiner() bool {
	start := c.at
	c.space()
	switch {
	case c.oneOf("-") != 0:
		c.oneOf("-")
	case c.oneOf("~至") != 0:
	case strings.HasPrefix(c.text[c.at:], "から"):
		c.at += len("から")
	case c.word(rangeWords["en"]), c.word(rangeWords[c.locale.Language]):
	default:
		c.at = start
		return false
	}
	c.space()
	return true
}

// StartsRange reports whether numbers[i] and the next are the ends of a range, as in 4-9 or 4 to 9.
// No part of a chain such as 2020-03-04 is one.
func StartsRange(text string, numbers []Number, i int, l *locale.Locale) bool {
	if i+1 >= len(numbers) {
		return false
	}
	c := cursor{text, int(numbers[i].End), l}
	if !c.joiner() || c.at != int(numbers[i+1].Start) {
		return false
	}
	chained := func(k int) bool {
		if k < 0 || k+1 >= len(numbers) {
			return false
		}
		c.at = int(numbers[k].End)
		return c.oneOf("-") != 0 && c.at == int(numbers[k+1].Start)
	}
	return !chained(i-1) && !chained(i+1) && numbers[i].IsHeld(text) && numbers[i+1].IsHeld(text)
}
