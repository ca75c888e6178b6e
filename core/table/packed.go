package table

import (
	"encoding/binary"
	"strconv"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
)

// packed holds rows of typed cells, from which each tabular format is written:
//
//	row  = cell… endOfRow
//	cell = item… endOfCell    no item is null; several come from several matches
//	item = kind, length as 4 bytes, text
//
// Being bytes, it costs a worker no allocation and can wait in a file.
type packed []byte

type kind byte

const (
	endOfCell kind = iota
	endOfRow
	kindNull
	kindText
	kindDate // text that is a calendar day
	kindInteger
	kindFloat
	kindBool
	kindJSON

	// Only a typedSpool packs these.
	kindTimestamp
	kindInstant
	kindTime
	kindType // stands before the item of a cell that has a Type
)

const itemHead = 5

func (p packed) item(k kind, text string) packed {
	return append(binary.LittleEndian.AppendUint32(append(p, byte(k)), uint32(len(text))), text...)
}

// itemBy adds an item whose text is appended by a function.
func (p packed) itemBy(k kind, appendText func([]byte) []byte) packed {
	start := len(p) + itemHead
	p = appendText(p.item(k, ""))
	binary.LittleEndian.PutUint32(p[start-4:], uint32(len(p)-start))
	return p
}

func (p packed) endCell() packed { return append(p, byte(endOfCell)) }
func (p packed) endRow() packed  { return append(p, byte(endOfRow)) }

// input adds a whole cell that was read.
func (p packed) input(cell Cell) packed {
	if !cell.isNull() {
		p = p.item(kindOf(cell), cell.Text)
	}
	return p.endCell()
}

func kindOf(cell Cell) kind {
	switch text := cell.Text; {
	case !cell.JSON:
		return kindText
	case text == "true" || text == "false":
		return kindBool
	case cell.isNumber():
		return kindOfNumber(text)
	}
	return kindJSON
}

// kindOfNumber keeps a number that 64 bits would change as text.
func kindOfNumber(text string) kind {
	if strings.ContainsAny(text, ".eE") {
		if _, err := strconv.ParseFloat(text, 64); err == nil {
			return kindFloat
		}
	} else if _, err := strconv.ParseInt(text, 10, 64); err == nil {
		return kindInteger
	}
	return kindJSON
}

// value adds an item that a grammar computed.
func (p packed) value(g *core.Grammar, value core.Value) packed {
	k := kindJSON
	switch value.Kind() {
	case core.KindNil:
		return p.item(kindNull, "")
	case core.KindText:
		if isTime(time.DateOnly, value.Text()) {
			return p.item(kindDate, value.Text())
		}
		return p.item(kindText, value.Text())
	case core.KindInt:
		k = kindInteger
	case core.KindFloat:
		k = kindFloat
	case core.KindBool:
		k = kindBool
	}
	return p.itemBy(k, func(dst []byte) []byte { return g.AppendJSON(dst, value) })
}

// isTime reports whether text is a time in a layout that starts with the year.
func isTime(layout, text string) bool {
	if len(text) != len(layout) || text[4] != '-' {
		return false
	}
	_, err := time.Parse(layout, text)
	return err == nil
}

// nextItem splits the first item off a cell.
func (p packed) nextItem() (k kind, text []byte, rest packed) {
	end := itemHead + int(binary.LittleEndian.Uint32(p[1:]))
	return kind(p[0]), p[itemHead:end], p[end:]
}

// nextRow appends the cells of the first row to cells, and returns the other rows.
func (p packed) nextRow(cells []packed) (_ []packed, rest packed) {
	for kind(p[0]) != endOfRow {
		rest = p
		for kind(rest[0]) != endOfCell {
			_, _, rest = rest.nextItem()
		}
		cells, p = append(cells, p[:len(p)-len(rest)]), rest[1:]
	}
	return cells, p[1:]
}

// joined returns a cell's items joined by commas, and their kind, which is text
// if there are several. It may use scratch for that.
func (p packed) joined(scratch *[]byte) (kind, []byte) {
	if len(p) == 0 {
		return kindNull, nil
	}
	k, text, rest := p.nextItem()
	if len(rest) == 0 {
		return k, text
	}
	*scratch = append((*scratch)[:0], text...)
	for len(rest) > 0 {
		_, text, rest = rest.nextItem()
		*scratch = append(append(*scratch, itemSeparator...), text...)
	}
	return kindText, *scratch
}
