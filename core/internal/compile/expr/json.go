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
	case bool, int, int64, float64, string:
		return o.AppendValue(dst, Of(v))
	case []any:
		dst = append(dst, '[')
		for i, item := range v {
			dst = o.AppendJSON(comma(dst, i), item)
		}
		return append(dst, ']')
	case map[string]any:
		keys := make([]string, 0, 16)
		for key := range v {
			keys = append(keys, key)
		}
		dst = append(dst, '{')
		for i, k := range o.order(make([]rankedKey, 0, 16), keys) {
			dst = o.AppendJSON(append(quote.Append(comma(dst, i), keys[k.index]), ':'), v[keys[k.index]])
		}
		return append(dst, '}')
	}
	return append(dst, "null"...)
}

// AppendValue is AppendJSON for a reported Value.
func (o KeyOrder) AppendValue(dst []byte, v Value) []byte {
	switch v.kind() {
	case boolKind:
		return strconv.AppendBool(dst, v.Bool())
	case intKind, int64Kind:
		return strconv.AppendInt(dst, int64(v.bits), 10)
	case floatKind:
		return appendFloat(dst, v.float())
	case textKind:
		return quote.Append(dst, v.text())
	case listKind:
		dst = append(dst, '[')
		for i, item := range v.items() {
			dst = o.AppendValue(comma(dst, i), item)
		}
		return append(dst, ']')
	case mapKind:
		keys, slots := v.shape(), v.slots()
		dst = append(dst, '{')
		for i, k := range o.order(make([]rankedKey, 0, 16), keys) {
			dst = o.AppendValue(append(quote.Append(comma(dst, i), keys[k.index]), ':'), slots[k.index])
		}
		return append(dst, '}')
	}
	return o.AppendJSON(dst, v.foreign())
}

// comma appends what comes before the i-th item.
func comma(dst []byte, i int) []byte {
	if i > 0 {
		return append(dst, ',')
	}
	return dst
}

type rankedKey struct{ rank, index int }

// order appends the keys' indexes, in the order in which they are written.
func (o KeyOrder) order(ranked []rankedKey, keys []string) []rankedKey {
	for i, key := range keys {
		ranked = append(ranked, rankedKey{cmp.Or(o[key], math.MaxInt), i})
	}
	slices.SortFunc(ranked, func(a, b rankedKey) int {
		if a.rank != b.rank {
			return cmp.Compare(a.rank, b.rank)
		}
		return cmp.Compare(keys[a.index], keys[b.index])
	})
	return ranked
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
