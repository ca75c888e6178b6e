package table

// A carried cell waits in the spool together with its type, as an item of kindType:
//
//	class, the number of its origin as 4 bytes, the stored values

import (
	"context"
	"encoding/binary"
	"io"
	"sync"
	"time"

	"github.com/espalier-ide/espalier/core/table/internal/parquetfile"
	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

// typedSpool is a spoolWriter for a format that can keep the types of carried cells.
type typedSpool struct{ *spoolWriter }

func newTypedSpool(l *layout, w io.Writer, convert func(context.Context, *spoolWriter) error) (writer, error) {
	s, err := newSpoolWriter(l, w, convert)
	if err != nil {
		return nil, err
	}
	return typedSpool{s}, nil
}

func (s typedSpool) newEncoder(input []string) encoder { return s.packer(input, s.origins.pack) }

// origins numbers the formats and fields that cells have come with. Workers share it.
type origins struct {
	mu      sync.RWMutex
	numbers map[origin]uint32
	list    []origin
}

func (o *origins) number(from origin) uint32 {
	o.mu.RLock()
	n, known := o.numbers[from]
	o.mu.RUnlock()
	if known {
		return n
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.numbers == nil {
		o.numbers = map[origin]uint32{}
	}
	n = uint32(len(o.list)) // if another worker was first, both numbers serve
	o.numbers[from], o.list = n, append(o.list, from)
	return n
}

// pack adds a whole cell that was read.
func (o *origins) pack(p packed, cell Cell) packed {
	t := cell.Type
	if t == nil {
		return p.input(cell)
	}
	p = p.itemBy(kindType, func(dst []byte) []byte {
		return append(binary.LittleEndian.AppendUint32(append(dst, byte(t.class)), o.number(t.origin)), t.stored...)
	})
	if k, isTime := kindOfClass[t.class]; isTime {
		if _, fits := parseTime(k, cell.Text); fits {
			return p.item(k, cell.Text).endCell()
		}
	}
	return p.input(cell)
}

var kindOfClass = map[typed.Class]kind{
	typed.Date: kindDate, typed.Timestamp: kindTimestamp, typed.Instant: kindInstant, typed.Time: kindTime,
}

// parseTime returns false for a time that is not a whole number of microseconds
// within the years 0 to 9999.
func parseTime(k kind, text string) (time.Time, bool) {
	layout := typed.TimestampLayout
	switch {
	case k == kindTime:
		text = "1970-01-01T" + text
	case k == kindInstant:
		layout = typed.InstantLayout
	case len(text) == len(time.DateOnly):
		layout = time.DateOnly
	}
	at, err := time.Parse(layout, text)
	return at, err == nil && at.Nanosecond()%1000 == 0
}

// spooledCell is a packed cell with its type, which is zero if it has none.
type spooledCell struct {
	items packed
	class typed.Class
	origin
	stored []byte
}

func (o *origins) unpack(cell packed) spooledCell {
	t, items := cell.cutType()
	if t == nil {
		return spooledCell{items: items}
	}
	o.mu.RLock()
	defer o.mu.RUnlock()
	return spooledCell{items, typed.Class(t[0]), o.list[binary.LittleEndian.Uint32(t[1:])], t[5:]}
}

// cutType splits a cell into the text of its kindType, if it has one, and its other items.
func (p packed) cutType() (t []byte, items packed) {
	if len(p) == 0 || kind(p[0]) != kindType {
		return nil, p
	}
	_, t, items = p.nextItem()
	return t, items
}

// shape is what all the cells of a column have in common.
type shape struct {
	kinds   uint // a bit for each kind
	several bool // some cell has several items
	long    bool // some number would change in a float64

	field *parquetfile.Field // of the first cell that has one
	mixed bool               // some value is not of that field's type
}

func (s *shape) add(cell spooledCell) {
	if s.field == nil {
		s.field = cell.field
	}
	if len(cell.items) > 0 && (cell.field == nil || cell.field.Signature != s.field.Signature) {
		s.mixed = true
	}
	for items := cell.items; len(items) > 0; {
		k, text, rest := items.nextItem()
		items = rest
		s.kinds |= 1 << k
		s.several = s.several || len(rest) > 0
		if (k == kindInteger || k == kindFloat) && !s.long {
			s.long = !typed.FitsDouble(string(text))
		}
	}
}
