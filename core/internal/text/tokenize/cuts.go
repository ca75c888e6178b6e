package tokenize

import (
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// Answer tells whether two neighbouring characters are in one token.
type Answer uint8

// The answers.
const (
	Joined Answer = iota
	Cut           // also where either is white space
	Unsure        // the two characters do not decide it
)

// Cuts answers for one tokenizer, without splitting the text.
type Cuts struct {
	Aggressive bool
	Characters bool // each is a token, white space too
	byClass    [8][8]Answer
}

// CutsOf reports false for a tokenizer that needs a dictionary, or whose tokens may overlap.
func CutsOf(t Tokenizer) (c Cuts, ok bool) {
	c.Aggressive, c.Characters = t == nil || t == aggressiveTokenizer{}, t == charactersTokenizer{}
	for a := range chars.Wide + 1 {
		for b := range chars.Wide + 1 {
			answer := &c.byClass[a][b]
			switch {
			case a == chars.Space || b == chars.Space:
				*answer = Cut
			case a == chars.Wide || b == chars.Wide:
				*answer = Unsure
			case c.Characters:
				*answer = Cut
			case t == spaceTokenizer{}, (a == chars.Letter || a == chars.Digit) && (b == a || b == chars.Mark):
				*answer = Joined
			case c.Aggressive && a != chars.Mark && b != chars.Mark:
				*answer = Cut
			default:
				*answer = Unsure
			}
		}
	}
	return c, c.Aggressive || c.Characters || t == spaceTokenizer{} || t == naiveTokenizer{} || t == codeTokenizer{}
}

// Between answers for two bytes. It is unsure of most that are not ASCII.
func (c *Cuts) Between(a, b byte) Answer { return c.byClass[chars.ByByte[a]&7][chars.ByByte[b]&7] }

// At answers for text[i-1] and text[i], by their characters.
func (c *Cuts) At(text string, i int) Answer {
	if !utf8.RuneStart(text[i]) && insideCharacter(text, i) {
		return Joined
	}
	a, _ := chars.Before(text, i)
	b, _ := chars.At(text, i)
	if c.Aggressive && b == chars.Punct && text[i] >= utf8.RuneSelf && (a == chars.Punct || a == chars.Figure) {
		return Unsure // they may be one grapheme
	}
	return c.byClass[a][b]
}
