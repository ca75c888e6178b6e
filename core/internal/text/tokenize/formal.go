package tokenize

// The tokenizers for formal languages.

import (
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// charactersTokenizer makes a token of each code point, white space included.
type charactersTokenizer struct{}

func (charactersTokenizer) split(r *Row) {
	for i := 0; i < len(r.Text); {
		_, size := utf8.DecodeRuneInString(r.Text[i:])
		r.addToken(i, i+size)
		i += size
	}
}

// Characters reports whether each code point is a token.
func (c *Config) Characters() bool { return c.Tokenizer == charactersTokenizer{} }

// codeTokenizer is aggressive, but a name is one token with its digits and underscores.
type codeTokenizer struct{}

func (codeTokenizer) split(r *Row) {
	text := r.Text
	for i := 0; i < len(text); {
		class, end := aggressiveEnd(text, i)
		if class == chars.Letter || text[i] == '_' {
			end = nameEnd(text, i)
		}
		if class != chars.Space {
			r.addToken(i, end)
		}
		i = end
	}
}

func nameEnd(text string, i int) int {
	for i < len(text) {
		class, size := chars.At(text, i)
		if class != chars.Letter && class != chars.Digit && class != chars.Mark && text[i] != '_' {
			break
		}
		i += size
	}
	return i
}
