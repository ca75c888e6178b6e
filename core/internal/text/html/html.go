// Package html reads HTML as a person sees it: the visible text, where its
// blocks meet, the elements around each part, and the way back to the source.
package html

import (
	"context"
	"slices"
	"sort"
	"strings"

	"golang.org/x/net/html"
)

// Page is one parsed text. The zero value is ready for Parse, which reuses its memory.
type Page struct {
	Text                  string  // visible and decoded; white space is one space, or a line end at a break
	Edges                 []int32 // the bytes of Text that stand for blocks' edges
	BreakFirst, BreakLast bool    // a block's edge or <br> precedes, or follows, all of Text
	Links                 []Link  // in order; none is empty and none overlap

	pieces  []piece
	covered map[string][]extent // by name: the outermost elements that hold text, in order
	writer
	tree
}

// Link is an <a> with an address.
type Link struct {
	Start, End int32 // bytes of Text
	Href       string
}

type extent struct{ start, end int32 }

// piece maps bytes of Text to bytes of the source, one for one unless it is an entity.
type piece struct {
	text, source extent
	entity       bool
}

// Parse reads any text, however sloppy; its only error is the context's.
func (p *Page) Parse(ctx context.Context, source string) error {
	p.reset()
	z := html.NewTokenizer(strings.NewReader(source))
	for at, n := 0, 1; ; n++ {
		kind := z.Next()
		if kind == html.ErrorToken { // reading a string fails only at its end
			break
		}
		if n%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		end := at + len(z.Raw())
		switch kind {
		case html.TextToken:
			if p.hidden == 0 {
				p.write(source[:end], at)
			}
		case html.StartTagToken, html.SelfClosingTagToken:
			p.startTag(z, kind == html.SelfClosingTagToken)
		case html.EndTagToken:
			name, _ := z.TagName()
			p.endTag(nameOf(name))
		}
		at = end
	}
	p.popTo(0)
	p.closeFormats(0)
	p.BreakLast = p.gap >= lineGap
	p.Text = string(p.out)
	return nil
}

func (p *Page) reset() {
	const usualNames = 256
	if p.covered == nil || len(p.covered) > usualNames || len(p.open) > usualNames {
		p.covered, p.open = map[string][]extent{}, map[string]int32{}
	}
	for name, extents := range p.covered {
		p.covered[name] = extents[:0]
	}
	clear(p.open)
	p.Text, p.Edges, p.Links, p.pieces = "", p.Edges[:0], p.Links[:0], p.pieces[:0]
	p.BreakFirst, p.BreakLast = false, false
	p.writer = writer{out: p.out[:0]}
	p.tree = tree{open: p.open, stack: append(p.stack[:0], element{}), formats: append(p.formats[:0], element{})}
}

// SourceStart returns the byte of the source for something that starts at byte b of Text.
func (p *Page) SourceStart(b int32) int32 {
	k := sort.Search(len(p.pieces), func(k int) bool { return p.pieces[k].text.end > b })
	if k == len(p.pieces) {
		return p.SourceEnd(b)
	}
	c := p.pieces[k]
	if c.entity || b < c.text.start {
		return c.source.start
	}
	return c.source.start + b - c.text.start
}

// SourceEnd returns the byte of the source for something that ends at byte b of Text.
func (p *Page) SourceEnd(b int32) int32 {
	k := sort.Search(len(p.pieces), func(k int) bool { return p.pieces[k].text.start >= b })
	if k == 0 {
		return 0
	}
	c := p.pieces[k-1]
	if c.entity || b > c.text.end {
		return c.source.end
	}
	return c.source.start + b - c.text.start
}

// Within reports whether the bytes from start to end lie in one element with one of these names.
func (p *Page) Within(start, end int32, names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		e, ok := p.firstPast(name, end-1)
		return ok && e.start <= start
	})
}

// Touches reports whether some of the bytes from start to end lie in an element with one of these names.
func (p *Page) Touches(start, end int32, names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		e, ok := p.firstPast(name, start)
		return ok && e.start < end
	})
}

// firstPast returns the first element of a name that ends after byte b.
func (p *Page) firstPast(name string, b int32) (extent, bool) {
	extents := p.covered[strings.ToLower(name)]
	if k := sort.Search(len(extents), func(k int) bool { return extents[k].end > b }); k < len(extents) {
		return extents[k], true
	}
	return extent{}, false
}

// Href returns the address of the first link that holds some of the bytes from start to end, or "".
func (p *Page) Href(start, end int32) string {
	k := sort.Search(len(p.Links), func(k int) bool { return p.Links[k].End > start })
	if k < len(p.Links) && p.Links[k].Start < end {
		return p.Links[k].Href
	}
	return ""
}
