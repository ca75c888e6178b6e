package expr

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"
)

// KeyOrder ranks the keys of maps for writing. Keys that it lacks come last, in alphabetical order.
type KeyOrder map[string]int

// Add puts key last, unless it has a rank already.
func (o KeyOrder) Add(key string) {
	if o[key] == 0 {
		o[key] = len(o) + 1
	}
}

// AppendJSON appends a plain value as JSON.
func (o KeyOrder) AppendJSON(dst []byte, v any) []byte {
	switch v := v.(type) {
	case bool:
		return strconv.AppendBool(dst, v)
	case int:
		return strconv.AppendInt(dst, int64(v), 10)
	case int64:
		return strconv.AppendInt(dst, v, 10)
	case float64:
		return appendFloat(dst, v)
	case string:
		return appendString(dst, v)
	case []any:
		dst = append(dst, '[')
		for i, item := range v {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = o.AppendJSON(dst, item)
		}
		return append(dst, ']')
	case map[string]any:
		return o.appendMap(dst, v)
	}
	return append(dst, "null"...)
}

func (o KeyOrder) appendMap(dst []byte, m map[string]any) []byte {
	type entry struct {
		rank  int
		key   string
		value any
	}
	entries := make([]entry, 0, 8)
	for key, value := range m {
		entries = append(entries, entry{cmp.Or(o[key], math.MaxInt), key, value})
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.rank != b.rank {
			return cmp.Compare(a.rank, b.rank)
		}
		return cmp.Compare(a.key, b.key)
	})
	dst = append(dst, '{')
	for i, e := range entries {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = o.AppendJSON(append(appendString(dst, e.key), ':'), e.value)
	}
	return append(dst, '}')
}

// appendFloat writes the fewest digits that read back as f, and an exponent only where JavaScript would.
func appendFloat(dst []byte, f float64) []byte {
	size := math.Abs(f)
	switch {
	case !finite(f):
		return append(dst, "null"...)
	case size < 1e15 && f == math.Trunc(f):
		return strconv.AppendInt(dst, int64(f), 10)
	case size < 1e-6 || size >= 1e21:
		return strconv.AppendFloat(dst, f, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, f, 'f', -1, 64)
}

// appendString writes each byte of invalid UTF-8 as U+FFFD, so offsets in code points still hold.
func appendString(dst []byte, s string) []byte {
	const hex = "0123456789abcdef"
	dst = append(dst, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case r == '\n':
			dst = append(dst, `\n`...)
		case r == '\t':
			dst = append(dst, `\t`...)
		case r < ' ' || r == '\u2028' || r == '\u2029':
			dst = append(dst, '\\', 'u', hex[r>>12], hex[r>>8&15], hex[r>>4&15], hex[r&15])
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return append(dst, '"')
}
