package corpus

import (
	"hash/maphash"
	"math"

	"github.com/espalier-ide/espalier/core"
)

// Digest sums up a result in one word, so that a million of them can be kept and
// compared. The zero Digest is that of a row that has not been parsed. Digests
// can be compared only within one process.
//
// Two results are the same if both have no match, if both failed, or if their
// matches and captures have the same spans, names and values. A failure gives no
// value, so neither its wording nor whether it is an error or a limit counts.
// Nor do the order of a map's keys, the Go type of a number, and confidences.
//
// Results that are the same can still have [OtherTree]. That shows only if both
// were parsed with [core.ParseOptions.Shape].
type Digest uint64

// From the low bits up: the status, ambiguity, being a guess, a hash of the trees (0 if unknown), and a hash of the matches.
const (
	matched Digest = iota + 1
	unmatched
	failed

	statusBits   Digest = 3
	ambiguousBit Digest = 4
	guessBit     Digest = 8
	treeBits     Digest = 1<<hashShift - 1<<treeShift

	treeShift = 4
	hashShift = 27
)

// DigestOf sums up a result.
func DigestOf(result core.Result) Digest { return DigestWith(&result, func(string, any, uint64) {}) }

// DigestWith is [DigestOf], and shows visit the value of each capture, and under the name "" that
// of each match. Values have equal hashes if they count as the same.
func DigestWith(result *core.Result, visit func(capture string, value any, hash uint64)) Digest {
	switch result.Status {
	case core.StatusNoMatch:
		return unmatched
	case core.StatusLimit, core.StatusError:
		return failed
	}
	d, h, trees := matched, uint64(0), uint64(0)
	for i := range result.Matches {
		m := &result.Matches[i]
		if m.Count != "" && m.Count != "1" {
			d |= ambiguousBit
		}
		value := hashValue(m.Value)
		visit("", m.Value, value)
		h = mix(h, uint64(m.Start), uint64(m.End), value)
		for k := range m.Captures {
			c := &m.Captures[k]
			value := hashValue(c.Value)
			visit(c.Name, c.Value, value)
			h = mix(h, uint64(c.Start), uint64(c.End), hashEntry(c.Name, value))
		}
		if m.Shape != 0 {
			trees = mix(trees, m.Shape, maphash.String(seed, m.Count), 0)
		}
	}
	if IsGuess(*result) {
		d |= guessBit
	}
	if trees != 0 {
		d |= max(Digest(trees)&treeBits, 1<<treeShift)
	}
	return d | Digest(h<<hashShift)
}

// Matched reports whether the status is match.
func (d Digest) Matched() bool { return d&statusBits == matched }

// Unmatched reports whether the status is no_match.
func (d Digest) Unmatched() bool { return d&statusBits == unmatched }

// Failed reports whether the status is limit or error.
func (d Digest) Failed() bool { return d&statusBits == failed }

// Ambiguous reports whether a match has several trees, which is known only with [core.ParseOptions.Count].
func (d Digest) Ambiguous() bool { return d&ambiguousBit != 0 }

// Guess reports whether the result [IsGuess].
func (d Digest) Guess() bool { return d&guessBit != 0 }

// guessKey is the key by which a root's value says that it is a guess.
const guessKey = "guess"

// IsGuess reports whether a result comes from a catch-all: a line of the root whose value has guess: true.
func IsGuess(result core.Result) bool {
	for i := range result.Matches {
		if value, _ := result.Matches[i].Value.(map[string]any); value[guessKey] == true {
			return true
		}
	}
	return false
}

// Change is how a row's result differs from an earlier one.
type Change string

// The changes.
const (
	Unchanged Change = ""
	Gained    Change = "gained" // it matches, and did not
	Lost      Change = "lost"   // it matched, and does not
	Changed   Change = "changed"
	OtherTree Change = "tree" // the same result, from another best tree or another number of trees
)

// Since returns how d differs from an earlier digest. It is Unchanged while either is zero.
func (d Digest) Since(before Digest) Change {
	same := (d^before)&^(ambiguousBit|treeBits) == 0
	now, then := d&treeBits, before&treeBits
	switch {
	case same && now != then && now != 0 && then != 0:
		return OtherTree
	case same || d == 0 || before == 0:
		return Unchanged
	case d.Matched() == before.Matched():
		return Changed
	case d.Matched():
		return Gained
	}
	return Lost
}

var seed = maphash.MakeSeed()

func mix(a, b, c, d uint64) uint64 { return maphash.Comparable(seed, [...]uint64{a, b, c, d}) }

// The kinds of value. Each is hashed with its value, so that 1, "1" and [1] differ.
const (
	nullKind = iota
	boolKind
	integerKind
	fractionKind
	textKind
	listKind
	mapKind
	entryKind
)

func hashValue(value any) uint64 {
	var kind, h uint64
	switch v := value.(type) {
	case bool:
		kind, h = boolKind, maphash.Comparable(seed, v)
	case int:
		kind, h = integerKind, uint64(v)
	case int64:
		kind, h = integerKind, uint64(v)
	case float64:
		kind, h = fractionKind, math.Float64bits(v)
		if v == math.Trunc(v) && math.Abs(v) < 1<<63 {
			kind, h = integerKind, uint64(int64(v))
		}
	case string:
		kind, h = textKind, maphash.String(seed, v)
	case []any:
		kind = listKind
		for _, item := range v {
			h = mix(listKind, h, hashValue(item), 0)
		}
	case map[string]any:
		kind = mapKind
		for key, item := range v {
			h += hashEntry(key, hashValue(item)) // a sum, which no order of keys changes
		}
	default:
		kind = nullKind
	}
	return mix(kind, h, 0, 0)
}

func hashEntry(name string, value uint64) uint64 {
	return mix(entryKind, maphash.String(seed, name), value, 0)
}
