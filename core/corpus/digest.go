package corpus

import (
	"hash/maphash"
	"math"
	"math/bits"
	"math/rand/v2"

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
func DigestOf(result core.Result) Digest { return digestOf(&result, func(string, any, uint64) {}) }

// digestOf shows visit the value of each capture with its hash, and under the name "" that of each match.
func digestOf(result *core.Result, visit func(capture string, value any, hash uint64)) Digest {
	switch result.Status {
	case core.StatusNoMatch:
		return unmatched
	case core.StatusLimit, core.StatusError:
		return failed
	}
	var d digester
	for i := range result.Matches {
		m := &result.Matches[i]
		value := hashValue(m.Value)
		visit("", m.Value, value)
		d.addMatch(m.Start, m.End, value, m.Shape, m.Count)
		for k := range m.Captures {
			c := &m.Captures[k]
			value := hashValue(c.Value)
			visit(c.Name, c.Value, value)
			d.addCapture(c.Start, c.End, c.Name, value)
		}
	}
	return d.digest(IsGuess(*result))
}

// digester makes the Digest of a row that matches, from the hashes of its values.
type digester struct {
	matches, trees uint64
	flags          Digest
}

func (d *digester) addMatch(start, end int, value, shape uint64, count string) {
	d.matches = mix(d.matches, uint64(start), uint64(end), value)
	var counted uint64
	if count != "" && count != "1" {
		d.flags, counted = ambiguousBit, maphash.String(seed, count)
	}
	if shape != 0 {
		d.trees = mix(d.trees, shape, counted, 0)
	}
}

func (d *digester) addCapture(start, end int, name string, value uint64) {
	d.matches = mix(d.matches, uint64(start), uint64(end), hashEntry(name, value))
}

func (d *digester) digest(guess bool) Digest {
	digest := matched | d.flags | Digest(d.matches<<hashShift)
	if guess {
		digest |= guessBit
	}
	if d.trees != 0 {
		digest |= max(Digest(d.trees)&treeBits, 1<<treeShift)
	}
	return digest
}

// Matched reports whether the status is match.
func (d Digest) Matched() bool { return d&statusBits == matched }

// Unmatched reports whether the status is no_match.
func (d Digest) Unmatched() bool { return d&statusBits == unmatched }

// Failed reports whether the status is limit or error.
func (d Digest) Failed() bool { return d&statusBits == failed }

// Ambiguous reports whether a match has several trees, which is known only with [core.ParseOptions.Count].
func (d Digest) Ambiguous() bool { return d&ambiguousBit != 0 }

// DigestKinds is the number of kinds of digest.
const DigestKinds = 1 << treeShift

// Kind returns a digest below [DigestKinds] that has the same status, and is as ambiguous and as much a guess.
func (d Digest) Kind() Digest { return d % DigestKinds }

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

// SaysGuess is [IsGuess] for the value of one scanned match.
func SaysGuess(value core.Value) bool { return value.Get(guessKey).Bool() }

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

var secrets = [...]uint64{rand.Uint64(), rand.Uint64(), rand.Uint64(), rand.Uint64()}

// mix hashes four words as wyhash does, which takes a third of maphash's time.
func mix(a, b, c, d uint64) uint64 {
	return fold(fold(a^secrets[0], b^secrets[1])^secrets[2], fold(c^secrets[2], d^secrets[3])^secrets[0])
}

func fold(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}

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
		kind, h = hashFloat(v)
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

// hashScanned gives the same as hashValue.
func hashScanned(v core.Value) uint64 {
	var kind, h uint64
	switch v.Kind() {
	case core.KindBool:
		kind, h = boolKind, maphash.Comparable(seed, v.Bool())
	case core.KindInt:
		kind, h = integerKind, uint64(v.Int())
	case core.KindFloat:
		kind, h = hashFloat(v.Float())
	case core.KindText:
		kind, h = textKind, maphash.String(seed, v.Text())
	case core.KindList:
		kind = listKind
		for i := range v.Len() {
			h = mix(listKind, h, hashScanned(v.Index(i)), 0)
		}
	case core.KindMap:
		kind = mapKind
		for _, key := range v.Keys() {
			h += hashEntry(key, hashScanned(v.Get(key)))
		}
	}
	return mix(kind, h, 0, 0)
}

func hashFloat(v float64) (kind, h uint64) {
	if v == math.Trunc(v) && math.Abs(v) < 1<<63 {
		return integerKind, uint64(int64(v))
	}
	return fractionKind, math.Float64bits(v)
}

func hashEntry(name string, value uint64) uint64 {
	return mix(entryKind, maphash.String(seed, name), value, 0)
}
