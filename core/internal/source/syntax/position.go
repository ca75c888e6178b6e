package syntax

import (
	"strings"
	"sync"
	"unicode/utf8"
)

// placeStep is the distance in bytes between the places that an index keeps.
const placeStep = 256

type place struct{ line, column int }

// placeIndex holds the place of every placeStep-th byte, so that a look-up
// costs the same in a file of one huge line as in any other.
type placeIndex struct {
	once  sync.Once
	marks []place
}

// Position returns the line and column of a byte of Source. Both count from 1,
// and the column counts code points. In a translated file, they tell where the byte's
// line comes from in the original. It is safe for concurrent use.
func (f *File) Position(offset int) (line, column int) {
	f.places.once.Do(f.indexPlaces)
	offset = max(0, min(offset, len(f.Source)))
	mark := offset / placeStep
	at := f.places.marks[mark].advance(f.Source, mark*placeStep, offset)
	if f.original != nil {
		return f.original.Position(f.origins[min(at.line, len(f.origins))-1].Start)
	}
	return at.line, at.column
}

func (f *File) indexPlaces() {
	at := place{1, 1}
	f.places.marks = make([]place, 0, len(f.Source)/placeStep+1)
	for i := 0; i <= len(f.Source); i += placeStep {
		f.places.marks = append(f.places.marks, at)
		at = at.advance(f.Source, i, min(i+placeStep, len(f.Source)))
	}
}

func (at place) advance(source string, from, to int) place {
	if from == 0 && strings.HasPrefix(source, BOM) {
		from = len(BOM)
	}
	for i := from; i < to; i++ {
		switch c := source[i]; {
		case c == '\n', c == '\r' && !strings.HasPrefix(source[i+1:], "\n"):
			at = place{at.line + 1, 1}
		case utf8.RuneStart(c):
			at.column++
		}
	}
	return at
}
