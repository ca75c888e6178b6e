package live

// The orders of the table. Each gives a row a key, whose bytes sort as the row should.

import (
	"bytes"
	"context"
	"encoding/binary"
	"math"
	"strconv"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// keyFunc appends a row's key, or nothing if it has no value. No key may be the start of another.
type keyFunc func(ctx context.Context, dst []byte, row int, result core.Result) []byte

type order struct {
	byResult bool // the key needs the row's result, and rows without a match come last
	key      func(now state) keyFunc
}

var orders = map[protocol.OrderName]order{
	"row":        {key: byNumber},
	"text":       {key: byText},
	"column":     {byResult: true, key: byColumn},
	"doubt":      {byResult: true, key: byDoubt},
	"trees":      byMatches(func(dst []byte, all []core.Match) []byte { return appendText(dst, []byte(mostTrees(all))) }),
	"matches":    byMatches(func(dst []byte, all []core.Match) []byte { return appendNumber(dst, float64(len(all))) }),
	"confidence": byMatches(func(dst []byte, all []core.Match) []byte { return appendNumber(dst, leastConfidence(all)) }),
}

func byNumber(state) keyFunc {
	return func(_ context.Context, dst []byte, row int, _ core.Result) []byte {
		return appendNumber(dst, float64(row))
	}
}

func byText(now state) keyFunc {
	return func(_ context.Context, dst []byte, row int, _ core.Result) []byte {
		return appendText(dst, []byte(core.Head(now.data.rows[row], longestKey)))
	}
}

func byMatches(key func([]byte, []core.Match) []byte) order {
	return order{byResult: true, key: func(state) keyFunc {
		return func(_ context.Context, dst []byte, _ int, result core.Result) []byte { return key(dst, result.Matches) }
	}}
}

// byColumn sorts by a cell's first value, then by its second, and so on.
func byColumn(now state) keyFunc {
	g, name := now.run.build.grammar, now.watch.Order.Column
	return func(_ context.Context, dst []byte, _ int, result core.Result) []byte {
		add := func(value any) {
			if text, ok := value.(string); ok {
				dst = appendText(dst, []byte(core.Head(text, longestKey)))
			} else if value != nil {
				dst = appendJSON(dst, g.AppendValue(nil, value))
			}
		}
		for _, m := range result.Matches {
			if name == "" {
				add(m.Value)
			}
			for _, c := range m.Captures {
				if c.Name == name {
					add(c.Value)
				}
			}
			if len(dst) > longestKey {
				break
			}
		}
		if len(dst) == 0 {
			return dst
		}
		return append(dst, endMark)
	}
}

// The marks in a key. All others of its bytes are greater, or stand in a number.
const (
	endMark = iota
	numberMark
	textMark
	leastChar
)

func appendNumber(dst []byte, n float64) []byte {
	bits := math.Float64bits(n + 0) // which makes -0 into 0
	if n < 0 {
		bits = ^bits
	} else {
		bits |= 1 << 63
	}
	return binary.BigEndian.AppendUint64(append(dst, numberMark), bits)
}

// appendText ignores case and accents, and compares runs of digits as numbers.
func appendText(dst, text []byte) []byte {
	dst = append(dst, textMark)
	for text = norm.NFD.Bytes(text); len(text) > 0; {
		r, size := utf8.DecodeRune(text)
		switch {
		case '0' <= r && r <= '9':
			size = len(text) - len(bytes.TrimLeft(text, "0123456789"))
			digits := bytes.TrimLeft(text[:size], "0")
			dst = append(binary.BigEndian.AppendUint16(append(dst, '0'), uint16(min(len(digits), math.MaxUint16))), digits...)
		case r < 0x300 || r > 0x36f: // which are the combining accents
			dst = utf8.AppendRune(dst, max(unicode.ToLower(r), leastChar))
		}
		text = text[size:]
	}
	return append(dst, endMark)
}

// appendJSON compares values by the numbers and texts in them, from left to right.
func appendJSON(dst, value []byte) []byte {
	for len(value) > 0 && len(dst) <= longestKey {
		size := 1
		switch c := value[0]; {
		case c == '"':
			for ; size < len(value) && value[size] != '"'; size++ {
				if value[size] == '\\' {
					size++
				}
			}
			size = min(size+1, len(value))
			dst = appendText(dst, bytes.Trim(value[:size], `"`))
		case c == '-' || '0' <= c && c <= '9':
			size = len(value) - len(bytes.TrimLeft(value, "0123456789+-.eE"))
			dst = appendJSONNumber(dst, string(value[:size]))
		case c == ']' || c == '}':
			dst = append(dst, endMark) // so that a list comes before those that it is the start of
		case c != ':':
			dst = append(dst, c)
		}
		value = value[size:]
	}
	return dst
}

// appendJSONNumber also tells apart the large integers that round to the same float64.
func appendJSONNumber(dst []byte, number string) []byte {
	n, _ := strconv.ParseFloat(number, 64) // JSON's numbers all parse
	dst = appendNumber(dst, n)
	if math.Abs(n) < 1<<53 {
		return dst
	}
	exact, _ := strconv.ParseInt(number, 10, 64) // the same for all that are no int64, and round alike
	return binary.BigEndian.AppendUint64(dst, uint64(exact)^1<<63)
}
