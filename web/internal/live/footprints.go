package live

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// footprint is what the counts need of a row's result, besides its digest and its values. Many rows have the same one.
type footprint struct {
	corpus.Lines
	expressions     uint64 // that ran
	validatorErrors int
	fast            bool // it took the fast path
	fragile         bool // it failed or came near a limit, so any edit of a rule may change it
}

func (f *footprint) appendKey(key []byte) []byte {
	var flags byte
	if f.fast {
		flags |= 1
	}
	if f.fragile {
		flags |= 2
	}
	key = binary.LittleEndian.AppendUint64(append(key, flags), f.expressions)
	key = binary.AppendUvarint(key, uint64(f.validatorErrors))
	for _, line := range f.Used {
		key = binary.AppendUvarint(key, uint64(line))
	}
	key = append(key, 0)
	for _, line := range f.Beaten {
		key = binary.AppendUvarint(key, uint64(line))
	}
	return key
}

// footprints numbers those of a run. A row that has not been parsed has the number 0.
type footprints struct {
	mu             sync.Mutex
	all            []*footprint // nil for a number that is not in use
	numbers        map[string]uint32
	free           uint32 // no number below it is free
	validatorError string // the first that was met
}

// newFootprints takes over some footprints, with their numbers.
func newFootprints(all []*footprint) *footprints {
	t := &footprints{all: all, numbers: map[string]uint32{}, free: 1}
	for number, f := range all {
		if f != nil {
			t.numbers[string(f.appendKey(nil))] = uint32(number)
		}
	}
	return t
}

// bytes estimates the memory of a footprint, with its entries in maps.
func (f *footprint) bytes() int64 { return 300 + 16*int64(len(f.Used)+len(f.Beaten)) }

// footprintReader is one worker's way to the numbers.
type footprintReader struct {
	footprint
	key   []byte
	known map[string]uint32
}

// read returns the number of a result's footprint.
func (r *footprintReader) read(t *footprints, result *corpus.Summary, fragile bool, grown *growth) uint32 {
	r.Lines = result.Lines
	r.expressions, r.validatorErrors = result.Stats.Expressions, result.Stats.ValidatorErrors
	r.fast, r.fragile = result.Stats.Engine == core.FastEngine, fragile
	r.key = r.appendKey(r.key[:0])
	number, known := r.known[string(r.key)]
	if !known {
		if r.known == nil {
			r.known = map[string]uint32{}
		}
		key := string(r.key)
		number = t.number(key, r.footprint, result.Stats.ValidatorError)
		r.known[key] = number
		grown.Add(r.bytes())
	}
	return number
}

func (t *footprints) number(key string, f footprint, validatorError string) uint32 {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.validatorError == "" {
		t.validatorError = validatorError
	}
	if number, known := t.numbers[key]; known {
		return number
	}
	for int(t.free) < len(t.all) && t.all[t.free] != nil {
		t.free++
	}
	if int(t.free) == len(t.all) {
		t.all = append(t.all, nil)
	}
	f.Used, f.Beaten = slices.Clone(f.Used), slices.Clone(f.Beaten)
	t.all[t.free], t.numbers[key] = &f, t.free
	return t.free
}

// snapshot returns the footprints so far, by number, and the first failure of a validator.
func (t *footprints) snapshot() ([]*footprint, string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.all), t.validatorError
}

// reportFootprints writes what the rows' footprints tell into the counts.
func (r *run) reportFootprints(m *protocol.Stats) {
	all, validatorError := r.footprints.snapshot()
	counts := make([]int, len(all))
	for row := range r.numbers {
		if number := r.number(row); number < len(counts) {
			counts[number]++
		}
	}
	var losers corpus.Losers
	m.Lines, m.ValidatorError = map[int]int{}, validatorError
	for number, f := range all {
		rows := counts[number]
		if f == nil || rows == 0 {
			continue
		}
		for _, line := range f.Used {
			m.Lines[line] += rows
		}
		losers.AddRows(f.Lines, rows)
		m.ValidatorErrors += rows * f.validatorErrors
		if f.fast {
			m.Fast += rows
		}
	}
	m.Losers = losers.List(r.build.grammar)
}

// rowsUsing returns the rows whose best trees use a line.
func (r *run) rowsUsing(line int) []int32 {
	all, _ := r.footprints.snapshot()
	uses := make([]bool, len(all))
	for number, f := range all {
		uses[number] = f != nil && slices.Contains(f.Used, line)
	}
	return listing{data: r.data}.where(func(row int) bool {
		number := r.number(row)
		return number < len(uses) && uses[number]
	})
}
