package tokenize

import (
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// StartOffset turns the byte of Text where something starts into a code point of the text as given.
func (r *Row) StartOffset(b int32) int {
	if r.config.HTML {
		b = r.page.SourceStart(b)
	}
	return r.offsets.codePoint(int(b))
}

// EndOffset turns the byte of Text where something ends into a code point of the text as given.
func (r *Row) EndOffset(b int32) int {
	if r.config.HTML {
		b = r.page.SourceEnd(b)
	}
	return r.offsets.codePoint(int(b))
}

// offsets counts the code points before a byte. It reads the text only when first asked.
type offsets struct {
	text         string
	ready, ascii bool
	marks        []mark // marks[k] is the character that holds byte k*markSpacing
}

type mark struct{ at, codePoints int32 }

const markSpacing = 32

func (o *offsets) reset(text string) { o.text, o.ready = text, false }

func (o *offsets) codePoint(b int) int {
	if !o.ready {
		o.index()
	}
	if o.ascii {
		return b
	}
	m := o.marks[b/markSpacing]
	return int(m.codePoints) + utf8.RuneCountInString(o.text[m.at:b])
}

func (o *offsets) index() {
	o.ready, o.ascii = true, chars.IsASCII(o.text)
	if o.ascii {
		return
	}
	o.marks = work.Room(o.marks, len(o.text)/markSpacing+1)
	last := mark{codePoints: -1}
	for at := range o.text {
		if at > len(o.marks)*markSpacing {
			o.marks = append(o.marks, last)
		}
		last = mark{at: int32(at), codePoints: last.codePoints + 1}
	}
	for len(o.marks) <= len(o.text)/markSpacing {
		o.marks = append(o.marks, last)
	}
}
