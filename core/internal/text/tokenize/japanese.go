package tokenize

import (
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/ikawaha/kagome-dict/ipa"
	kagome "github.com/ikawaha/kagome/v2/tokenizer"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

const (
	// longestPassage is the most bytes that the word breaker is given at once.
	longestPassage = 512
	// breakWork is the work of breaking one byte into words.
	breakWork = 128
)

// wordBreaker loads the dictionary on first use, without the readings and base forms.
var wordBreaker = sync.OnceValues(func() (*kagome.Tokenizer, error) {
	return kagome.New(ipa.DictShrink(), kagome.OmitBosEos())
})

// japaneseTokenizer is aggressive, except that a morphological analysis splits the runs of letters that hold Japanese.
type japaneseTokenizer struct{}

func (japaneseTokenizer) split(r *Row) {
	text := r.Text
	var morphemes []kagome.Token // of the bytes from passage to passageEnd, less those that are behind
	passage, passageEnd := 0, 0
	for i := 0; i < len(text); {
		class, end := aggressiveEnd(text, i)
		if class == chars.Letter && strings.ContainsFunc(text[i:end], chars.Unspaced) {
			for at := i; at < end; {
				if len(morphemes) == 0 {
					passage = passageEnd
					if at-passage > longestPassage {
						passage = at // what lies between needs no analysis
					}
					passageEnd = endOfPassage(text, passage)
					morphemes = r.analyze(text[passage:passageEnd])
					if len(morphemes) == 0 {
						return
					}
				}
				cut := passageEnd
				morphemes = morphemes[1:]
				if len(morphemes) > 0 {
					cut = passage + morphemes[0].Position
				}
				at = max(at, cut)
				if i < cut && cut < end && betweenWords(text, cut) {
					r.addToken(i, cut)
					i = cut
				}
			}
		}
		if class != chars.Space {
			r.addToken(i, end)
		}
		i = end
	}
}

// analyze returns the morphemes of a passage, or nothing if the meter has stopped.
func (r *Row) analyze(passage string) []kagome.Token {
	breaker, err := wordBreaker()
	r.Meter.Fail(err)
	if !r.Meter.Scan(breakWork * len(passage)) {
		return nil
	}
	return breaker.Tokenize(validUTF8(passage))
}

// validUTF8 replaces each byte that is not UTF-8 by one that is.
func validUTF8(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	b := []byte(s)
	for i, r := range s {
		if r == utf8.RuneError && !strings.HasPrefix(s[i:], string(utf8.RuneError)) {
			b[i] = '?'
		}
	}
	return string(b)
}

// endOfPassage returns where the passage from start ends: at a pause, if there is one within reach.
func endOfPassage(text string, start int) int {
	end := start + longestPassage
	if end >= len(text) {
		return len(text)
	}
	for _, pause := range []string{"。", "\n", "、", " "} {
		if at := strings.LastIndex(text[start:end], pause); at >= longestPassage/2 {
			return start + at + len(pause)
		}
	}
	for insideCharacter(text, end) {
		end--
	}
	return end
}

// betweenWords reports whether a run of letters may be cut at text[i]: beside Japanese, and not before a mark.
func betweenWords(text string, i int) bool {
	before, _ := utf8.DecodeLastRuneInString(text[:i])
	after, _ := utf8.DecodeRuneInString(text[i:])
	class, _ := chars.At(text, i)
	return class == chars.Letter && after != 'ﾞ' && after != 'ﾟ' && (chars.Unspaced(before) || chars.Unspaced(after))
}
