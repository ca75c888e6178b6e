package rex

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"
)

// alphabet sorts all characters into the classes that an expression cannot tell apart.
type alphabet struct {
	ascii   [utf8.RuneSelf]int32
	lows    []rune  // the first character of each stretch, ascending
	classes []int32 // by stretch
	samples []rune  // by class: one of its characters
}

func newAlphabet(prog *syntax.Prog) alphabet {
	sets := characterSets(prog)
	var a alphabet
	a.lows = []rune{0}
	for _, set := range sets {
		for i := 0; i < len(set); i += 2 {
			a.lows = append(a.lows, set[i], set[i+1]+1)
		}
	}
	slices.Sort(a.lows)
	a.lows = slices.Compact(a.lows)

	// Each set splits the classes so far into the part inside it and the rest.
	a.classes = make([]int32, len(a.lows))
	made := int32(1)
	for _, set := range sets {
		inside := map[int32]int32{}
		for i := 0; i < len(set); i += 2 {
			for k, _ := slices.BinarySearch(a.lows, set[i]); a.lows[k] <= set[i+1]; k++ {
				if inside[a.classes[k]] == 0 {
					inside[a.classes[k]] = made
					made++
				}
				a.classes[k] = inside[a.classes[k]]
			}
		}
	}
	dense := map[int32]int32{}
	for k, class := range a.classes {
		if _, ok := dense[class]; !ok {
			dense[class] = int32(len(a.samples))
			a.samples = append(a.samples, a.lows[k])
		}
		a.classes[k] = dense[class]
	}
	for c := range a.ascii {
		a.ascii[c] = a.classOf(rune(c))
	}
	return a
}

// characterSets returns, as pairs of first and last, each distinct set that the program or an assertion tests.
func characterSets(prog *syntax.Prog) [][]rune {
	sets := [][]rune{{'\n', '\n'}, {'0', '9', 'A', 'Z', '_', '_', 'a', 'z'}}
	seen := map[string]bool{}
	var key []byte
	for i := range prog.Inst {
		inst := &prog.Inst[i]
		set := inst.Rune
		if len(set) == 1 {
			r := set[0]
			set = []rune{r, r}
			if syntax.Flags(inst.Arg)&syntax.FoldCase != 0 {
				for f := unicode.SimpleFold(r); f != r; f = unicode.SimpleFold(f) {
					set = append(set, f, f)
				}
			}
		}
		key = key[:0]
		for _, r := range set {
			key = binary.AppendUvarint(key, uint64(r))
		}
		if !seen[string(key)] {
			seen[string(key)] = true
			sets = append(sets, set)
		}
	}
	return sets
}

func (a *alphabet) classOf(r rune) int32 {
	k, found := slices.BinarySearch(a.lows, r)
	if !found {
		k--
	}
	return a.classes[k]
}
