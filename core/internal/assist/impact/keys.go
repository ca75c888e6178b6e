package impact

// A text's keys are its runs of letters, its runs of digits and its other characters,
// folded and without accents. Scripts that put no spaces between words have a key for each character.
//
// Invariant: if a literal matches in a regular text, its keys are among the text's. That holds
// under each tokenizer that cuts only where the aggressive one does. A text is irregular if folding
// joins two of its tokens into one run, as in "1½" or "k™".

import (
	"context"
	"math"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Key is the hash of a word, a number or a sign.
type Key = phrase.Hash

// anyDigit is a key of each text that may hold a digit.
var anyDigit = phrase.Empty.Bytes([]byte("a digit"))

// Reader finds the keys of texts. The zero value is ready, and reuses its memory.
type Reader struct {
	keys   []Key
	row    tokenize.Row
	config tokenize.Config
	meter  work.Meter
	folder chars.Folder
}

// Keys returns a text's keys, some perhaps twice. They are valid until the next call.
func (r *Reader) Keys(text string) (keys []Key, regular bool) {
	if chars.IsASCII(text) {
		r.keys = appendASCII(r.keys[:0], text)
		return r.keys, true
	}
	r.keys = append(r.keys[:0], anyDigit)
	r.meter.Reset(context.Background(), math.MaxInt32, math.MaxInt32)
	r.row.Split(context.Background(), text, &r.config, &r.meter)
	if r.meter.Err() != nil {
		return nil, false
	}
	before := chars.Space
	for p := range r.row.Last() {
		token := r.row.Between(p, p+1)
		if chars.IsASCII(token) {
			r.keys = appendASCII(r.keys, token)
		} else {
			token = canonical(&r.folder, token)
			eachKey(token, func(key Key, _ bool) { r.keys = append(r.keys, key) })
		}
		first, _ := chars.At(token, 0)
		if r.row.Touching(p) && (first == chars.Mark || first == before && isRun(first)) {
			return nil, false
		}
		before, _ = chars.Before(token, len(token))
	}
	return r.keys, true
}

func isRun(class chars.Class) bool { return class == chars.Letter || class == chars.Digit }

func canonical(f *chars.Folder, text string) string { return string(f.Unaccent(f.Fold(text, false))) }

// eachKey shows the keys of a canonical text, and whether each is that of a character of an unspaced script.
func eachKey(text string, visit func(key Key, unspaced bool)) {
	for at := 0; at < len(text); {
		class, size := chars.At(text, at)
		alone, end := unspacedAt(text, at), at+size
		for isRun(class) && !alone {
			next, size := chars.At(text, end)
			if next != class || unspacedAt(text, end) {
				break
			}
			end += size
		}
		if class != chars.Space && class != chars.Mark {
			visit(phrase.Empty.Bytes([]byte(text[at:end])), alone)
		}
		at = end
	}
}

func unspacedAt(text string, at int) bool {
	r, _ := utf8.DecodeRuneInString(text[at:])
	return chars.Unspaced(r)
}

// appendASCII is the short way to the keys of a text that is all ASCII.
func appendASCII(keys []Key, text string) []Key {
	digits := false
	for i := 0; i < len(text); {
		key, class := phrase.Empty, chars.ByByte[text[i]]
		switch class {
		case chars.Space:
			i++
			continue
		case chars.Punct:
			key = key.Byte(text[i])
			i++
		default:
			digits = digits || class == chars.Digit
			for ; i < len(text) && chars.ByByte[text[i]] == class; i++ {
				key = key.Byte(chars.Lower[text[i]])
			}
		}
		keys = append(keys, key)
	}
	if digits {
		keys = append(keys, anyDigit)
	}
	return keys
}
