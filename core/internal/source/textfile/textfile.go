// Package textfile turns the bytes of a file into UTF-8. The encoding is that of
// the byte order mark, else the named one, else UTF-8. It is never detected.
package textfile

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// NewReader returns r as UTF-8, without its byte order mark. Bytes that do not
// fit the encoding come out as invalid UTF-8, so that the caller can blame the
// one row that holds them, with [Unfit].
func NewReader(r io.Reader, encoding string) (io.Reader, error) {
	decoder, err := lookup(encoding)
	if err != nil {
		return nil, err
	}
	// BOMOverride waits for three bytes, which a typed line may not have.
	source := bufio.NewReader(r)
	if first, _ := source.Peek(1); decoder == transform.Nop && len(first) > 0 && first[0] < utf8.RuneSelf {
		return source, nil
	}
	return transform.NewReader(source, unicode.BOMOverride(decoder)), nil
}

// Decode returns data as UTF-8, without its byte order mark. Line ends are
// kept. For bytes that do not fit, the error is that of [Unfit].
func Decode(data []byte, encoding string) (string, error) {
	decoder, err := lookup(encoding)
	if err != nil {
		return "", err
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(decoder), data)
	if err != nil || utf8.Valid(text) {
		return string(text), err
	}
	line := 1
	for piece := range bytes.Lines(text) {
		if !utf8.Valid(piece) {
			break
		}
		line++
	}
	return "", Unfit(line, encoding)
}

// Unfit returns the error for a line whose bytes do not fit the encoding.
func Unfit(line int, encoding string) error {
	return fmt.Errorf("line %d is not valid %s", line, cmp.Or(encoding, "UTF-8"))
}

// Check reports whether name is empty or an encoding that can be read.
func Check(name string) error {
	_, err := lookup(name)
	return err
}

// aliases holds the usual names that the web's list of labels lacks.
var aliases = map[string]string{
	"": "utf-8", "latin-1": "latin1", "cp932": "shift_jis", "shiftjis": "shift_jis", "utf16": "utf-16",
	"utf16le": "utf-16le", "utf16be": "utf-16be", "utf-8-sig": "utf-8", "macroman": "macintosh",
	"mac-roman": "macintosh", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5",
}

func lookup(name string) (transform.Transformer, error) {
	enc, err := htmlindex.Get(cmp.Or(aliases[strings.ToLower(name)], name))
	switch {
	case err != nil || enc == encoding.Replacement:
		return nil, fmt.Errorf("unknown encoding %q; some known ones are utf-8, utf-16, windows-1252, windows-1250, shift_jis and gbk", name)
	case enc == unicode.UTF8:
		return transform.Nop, nil
	}
	return strict{enc.NewDecoder()}, nil
}

// strict spoils the U+FFFD by which a decoder hides a wrong byte.
type strict struct{ transform.Transformer }

func (s strict) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	written, read, err = s.Transformer.Transform(dst, src, atEOF)
	for rest := dst[:written]; ; {
		at := bytes.Index(rest, []byte(string(utf8.RuneError)))
		if at < 0 {
			return written, read, err
		}
		rest = rest[at+copy(rest[at:], "\xFF\xFF\xFF"):]
	}
}
