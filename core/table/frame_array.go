package table

import (
	"encoding/binary"
	"math"
	"strconv"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

// arrayBuilder collects a column whose type is known only at its end. If all its items are
// texts, or numbers of one kind, its slots and text are Arrow's buffers as they stand.
type arrayBuilder struct {
	shape
	size, cells int // expected, and added

	// These stay nil until the first value.
	items []kind // an empty cell has one, endOfCell
	slots []byte // of 8 bytes: 0, and then for each item its number, or else the length of text after it
	text  []byte
	ends  []byte // once shape.several, of 8 bytes: 0, and then the number of items after each cell
}

var native = binary.NativeEndian

// addCell adds the first cell of p, and returns the rest.
func (b *arrayBuilder) addCell(p packed) packed {
	empty := kind(p[0]) == endOfCell
	if b.items == nil && !empty {
		b.items = make([]kind, b.cells, max(b.cells, b.size))
		b.slots = make([]byte, 8*(b.cells+1), 8*(cap(b.items)+1))
	}
	if b.items != nil && empty {
		b.add(endOfCell, nil)
	}
	for kind(p[0]) != endOfCell {
		k, text, rest := p.nextItem()
		b.add(k, text)
		b.kinds, p = b.kinds|1<<k, rest
	}
	b.cells++
	if !b.several && len(b.items) > b.cells {
		b.several = true
		for i := range b.cells {
			b.ends = native.AppendUint64(b.ends, uint64(i))
		}
	}
	if b.several {
		b.ends = native.AppendUint64(b.ends, uint64(len(b.items)))
	}
	return p[1:]
}

func (b *arrayBuilder) add(k kind, text []byte) {
	b.items = append(b.items, k)
	if k == kindInteger || k == kindFloat {
		b.slots = native.AppendUint64(b.slots, native.Uint64(text))
		return
	}
	if len(b.text)+len(text) > cap(b.text) { // append would grow a large one by only a quarter
		b.text = append(make([]byte, 0, max(2*len(b.text)+len(text), 8*b.size)), b.text...)
	}
	b.text = append(b.text, text...)
	b.slots = native.AppendUint64(b.slots, uint64(len(b.text)))
}

// each visits the items, with their slot and with their text if they are no number. It stops at false.
func (b *arrayBuilder) each(visit func(i int, k kind, slot uint64, text []byte) bool) bool {
	start := uint64(0)
	for i, k := range b.items {
		slot, text := native.Uint64(b.slots[8*i+8:]), []byte(nil)
		if k != kindInteger && k != kindFloat {
			text, start = b.text[start:slot], slot
		}
		if !visit(i, k, slot, text) {
			return false
		}
	}
	return true
}

func (b *arrayBuilder) array(name string, g *core.Grammar) Array {
	a := Array{Name: name, Type: "null", List: b.several, Cells: b.cells, Items: b.cells, Buffers: make([][]byte, 5)}
	if b.items == nil {
		return a
	}
	if b.several {
		a.Buffers[0] = bitmap(b.cells, func(i int) bool { return b.items[native.Uint64(b.ends[8*i:])] != endOfCell })
		b.dropEmptyCells()
		a.Buffers[1] = b.ends
	}
	a.Items = len(b.items)
	a.Buffers[2] = bitmap(a.Items, func(i int) bool { return b.items[i] > kindNull })
	a.Type, a.Buffers[3], a.Buffers[4] = b.values(g)
	return a
}

// dropEmptyCells removes the items that stand for empty cells, since a null list must have none.
func (b *arrayBuilder) dropEmptyCells() {
	next, kept := 0, 0
	for cell := range b.cells {
		for end := int(native.Uint64(b.ends[8*cell+8:])); next < end; next++ {
			if b.items[next] != endOfCell {
				b.items[kept] = b.items[next]
				copy(b.slots[8*kept+8:][:8], b.slots[8*next+8:])
				kept++
			}
		}
		native.PutUint64(b.ends[8*cell+8:], uint64(kept))
	}
	b.items, b.slots = b.items[:kept], b.slots[:8*kept+8]
}

// values returns the items' type, offsets and data.
func (b *arrayBuilder) values(g *core.Grammar) (name string, offsets, data []byte) {
	kinds := b.kinds &^ (1 << kindNull)
	if kinds&^(1<<kindText|1<<kindDate) == 0 {
		if name, data := b.times(); name != "" {
			return name, nil, data
		}
	}
	mixedNumbers := kinds == 1<<kindInteger|1<<kindFloat
	b.long = mixedNumbers && !b.each(func(_ int, k kind, slot uint64, _ []byte) bool {
		return k != kindInteger || int64(slot) == int64(int32(slot)) || typed.FitsDouble(strconv.FormatInt(int64(slot), 10))
	})
	switch as, _ := b.parquetType(); {
	case as == kindInteger:
		return "int64", nil, b.slots[8:]
	case as == kindFloat:
		for i := 0; mixedNumbers && i < len(b.items); i++ {
			if slot := b.slots[8*i+8:]; b.items[i] == kindInteger {
				native.PutUint64(slot, math.Float64bits(float64(int64(native.Uint64(slot)))))
			}
		}
		return "float64", nil, b.slots[8:]
	case as == kindBool:
		return "bool", nil, bitmap(len(b.items), func(i int) bool {
			return b.items[i] == kindBool && b.text[native.Uint64(b.slots[8*i:])] == 't'
		})
	case kinds&(1<<kindInteger|1<<kindFloat) == 0:
		return "string", b.slots, b.text
	}
	offsets = make([]byte, 8, len(b.slots))
	b.each(func(_ int, k kind, slot uint64, text []byte) bool {
		switch k {
		case kindInteger:
			data = strconv.AppendInt(data, int64(slot), 10)
		case kindFloat:
			data = g.AppendValue(data, math.Float64frombits(slot))
		}
		data = append(data, text...)
		offsets = native.AppendUint64(offsets, uint64(len(data)))
		return true
	})
	return "string", offsets, data
}

// times returns the type and the data of texts that are all dates or timestamps, or else no type.
func (b *arrayBuilder) times() (name string, data []byte) {
	var seen shape
	onlyDays := b.kinds&(1<<kindText) == 0
	all := b.each(func(_ int, k kind, _ uint64, text []byte) bool {
		at, ok := time.Unix(0, 0), true
		if k > kindNull {
			k, at, ok = timeIn(string(text))
			seen.kinds |= 1 << k
		}
		if onlyDays {
			data = native.AppendUint32(data, uint32(at.Unix()/typed.SecondsADay))
		} else {
			data = native.AppendUint64(data, uint64(at.UnixMicro()))
		}
		return ok
	})
	if as, _ := seen.parquetType(); all {
		name = map[kind]string{kindDate: "date", kindTimestamp: "timestamp", kindInstant: "instant"}[as]
	}
	return name, data
}

// timeIn reads a day or a moment as grammars write them, in ISO 8601. It refuses what
// Python could not hold: a part of a microsecond, or a year outside 1 to 9999.
func timeIn(text string) (k kind, at time.Time, ok bool) {
	const day, minute = len(time.DateOnly), len("2006-01-02T15:04")
	k, layout := kindDate, time.DateOnly
	if len(text) > day {
		k, layout = kindTimestamp, "2006-01-02T15:04"
		if len(text) > minute && text[minute] == ':' {
			layout = "2006-01-02T15:04:05"
		}
		if sign := text[len(text)-len("+01:00")]; len(text) > minute && (sign == '+' || sign == '-' || text[len(text)-1] == 'Z') {
			k, layout = kindInstant, layout+"Z07:00"
		}
	}
	at, err := time.ParseInLocation(layout, text, time.UTC)
	return k, at, err == nil && at.Nanosecond()%1000 == 0 && at.UTC().Year() >= 1 && at.UTC().Year() <= 9999
}

func bitmap(n int, isSet func(i int) bool) []byte {
	bits := make([]byte, (n+7)/8)
	for i := range n {
		var bit byte // set without a branch, which could not be predicted
		if isSet(i) {
			bit = 1
		}
		bits[i>>3] |= bit << (i & 7)
	}
	return bits
}
