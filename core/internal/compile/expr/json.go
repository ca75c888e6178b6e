package expr

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/espalier-ide/espalier/core/internal/text/quote"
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
		return quote.Append(dst, v)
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
		dst = o.AppendJSON(append(quote.Append(dst, e.key), ':'), e.value)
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
	case size >= 0.001 && size < 1e11 && math.Round(size*1000)/1000 == size:
		return appendThousandths(dst, f)
	case size < 1e-6 || size >= 1e21:
		return strconv.AppendFloat(dst, f, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, f, 'f', -1, 64)
}

// appendThousandths writes a number with one to three decimals, faster than strconv and with the
// same digits: no two decimals of at most 15 digits have the same float.
func appendThousandths(dst []byte, f float64) []byte {
	if f < 0 {
		dst = append(dst, '-')
	}
	n := uint64(math.Round(math.Abs(f) * 1000))
	dst = append(strconv.AppendUint(dst, n/1000, 10), '.')
	for rest := n % 1000; rest > 0; rest = rest % 100 * 10 {
		dst = append(dst, byte('0'+rest/100))
	}
	return dst
}
