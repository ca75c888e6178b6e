package table

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/espalier-ide/espalier/core"
)

// Array is a column in memory, laid out as Apache Arrow does it, in the machine's byte order.
type Array struct {
	Name string `json:"name"`
	Type string `json:"type"` // of the items: null, string, int64, float64, bool, date, timestamp, or instant for a timestamp in UTC
	List bool   `json:"list"` // a cell is a list of items

	Cells int `json:"cells"`
	Items int `json:"items"`

	// Buffers are always five, and empty where they do not apply: the validity and the offsets of the
	// lists, and the validity, the offsets and the data of the items. Offsets have 64 bits.
	// A date counts days in 32 bits, and a timestamp microseconds in 64.
	Buffers [][]byte `json:"-"`
}

// Frame is [Run] for a data frame. It returns the columns of results that a table has, and then
// matches and message. A line has the values of its row's first match; with Options.PerMatch there
// is one for each match, and a last column, row. The types are those of Parquet, except that
// a grammar's timestamps are recognized too, and that a column with no value has no type.
// size is the number of rows to expect.
func Frame(ctx context.Context, g *core.Grammar, rows Source, size int, opts Options) ([]Array, Summary, error) {
	l := newLayout(newJob(g, rows, opts))
	l.firstMatch = true
	for _, name := range []string{"matches", "message", "row"} {
		at := slices.IndexFunc(l.results, func(c column) bool { return c.optional && c.name == name })
		if at >= 0 && (name != "row" || opts.PerMatch) {
			l.results = append(l.results, l.results[at])
			l.results[len(l.results)-1].optional = false
		}
	}
	w := &frameWriter{layout: l, columns: l.usual(nil)}
	for range w.columns {
		w.builders = append(w.builders, arrayBuilder{size: size})
	}
	summary, err := l.run(ctx, rows, []writer{w})
	if err != nil {
		return nil, summary, err
	}
	frame := make([]Array, len(w.columns))
	var building sync.WaitGroup
	for i := range frame {
		building.Go(func() { frame[i] = w.builders[i].array(w.columns[i].name, g) })
	}
	building.Wait()
	return frame, summary, nil
}

// frameWriter takes packed cells, in which a number is its 8 bytes, and with no ends of rows.
type frameWriter struct {
	*layout
	columns  []column
	builders []arrayBuilder
}

func (w *frameWriter) newEncoder([]string) encoder {
	return w.byLine(func(dst []byte, ln *line) ([]byte, error) {
		p := packed(dst)
		for i := range w.columns {
			for _, value := range ln.values(&w.columns[i]) {
				switch value.Kind() {
				case core.KindInt:
					p = p.number(kindInteger, uint64(value.Int()))
				case core.KindFloat:
					p = p.number(kindFloat, math.Float64bits(value.Float()))
				default:
					p = p.value(w.grammar, value)
				}
			}
			p = p.endCell()
		}
		return p, nil
	})
}

func (p packed) number(k kind, bits uint64) packed {
	return native.AppendUint64(append(p, byte(k), 8, 0, 0, 0), bits)
}

func (w *frameWriter) write(encoded []byte, _ []string) error {
	for p := packed(encoded); len(p) > 0; {
		for i := range w.builders {
			p = w.builders[i].addCell(p)
		}
	}
	return nil
}

func (*frameWriter) finish(context.Context, []string) error { return nil }
func (*frameWriter) release()                               {}
