// Package charset turns text files, as people save them, into UTF-8.
//
// An encoding that is not named is told from the bytes: a byte order mark,
// UTF-16 by its zero bytes, UTF-8, Shift-JIS or Windows-1252. Where none of
// these is plausible the answer is [ErrUnknown], never a guess.
package charset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// ErrUnknown reports bytes whose encoding cannot be told.
var ErrUnknown = errors.New("the text is not UTF-8, and its encoding cannot be told")

// Decode returns data as UTF-8, without its byte order mark. An empty encoding
// is detected. Line ends are kept. Errors name the line.
func Decode(data []byte, encoding string) (string, error) {
	if encoding == "" && bytes.IndexByte(data, 0) < 0 && utf8.Valid(data) {
		return string(bytes.TrimPrefix(data, []byte(byteOrderMark))), nil
	}
	r, err := NewReader(bytes.NewReader(data), encoding)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	if err != nil {
		return "", fmt.Errorf("line %d: %w", lastLine(text), err)
	}
	if at := firstInvalid(text); at >= 0 {
		return "", fmt.Errorf("line %d: the text is not valid %s", lastLine(text[:at]), r.Encoding())
	}
	return string(text), nil
}

// Check reports whether name is empty or an encoding that can be read.
func Check(name string) error {
	_, err := lookup(name)
	return err
}

// aliases holds the usual names that the web's list of labels lacks.
var aliases = map[string]string{
	"latin-1": "latin1", "cp932": "shift_jis", "shiftjis": "shift_jis", "utf16": "utf-16",
	"utf16le": "utf-16le", "utf16be": "utf-16be", "utf-8-sig": "utf-8", "macroman": "macintosh",
	"mac-roman": "macintosh", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5",
}

// lookup returns the named encoding, or nil for the empty name.
func lookup(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	label := strings.ToLower(name)
	if alias, ok := aliases[label]; ok {
		label = alias
	}
	enc, err := htmlindex.Get(label)
	if err != nil || enc == encoding.Replacement {
		return nil, fmt.Errorf("unknown encoding %q; some known ones are utf-8, utf-16, windows-1252, shift_jis, euc-jp and gbk", name)
	}
	return enc, nil
}

func nameOf(enc encoding.Encoding) string {
	if enc == nil || enc == unicode.UTF8 {
		return "UTF-8"
	}
	return fmt.Sprint(enc)
}

// lastLine returns the number of the line on which text ends.
func lastLine(text []byte) int {
	return 1 + bytes.Count(text, []byte("\n")) + bytes.Count(text, []byte("\r")) - bytes.Count(text, []byte("\r\n"))
}

func firstInvalid(text []byte) int {
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRune(text[i:])
		if r == utf8.RuneError && size == 1 {
			return i
		}
		i += size
	}
	return -1
}
