package html

import (
	"bytes"
	"strings"
	"sync"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// tree follows which elements are open, with the end tags that HTML implies,
// in constant time for each tag. As in a browser, a formatting element such as
// <b> or <a> outlives the block it starts in, up to the end of its table cell.
type tree struct {
	stack   []element        // the open elements other than formatting ones; 0 is the document
	formats []element        // formatting elements, some closed; 0 is unused
	open    map[string]int32 // by name: the innermost open element, in stack or formats
	hidden  int              // how many open elements hide their text
}

type element struct {
	name, href string
	traits     trait
	start      int32 // byte of the visible text
	outer      int32 // the next open element of this name, or 0
	formats    int32 // how many formats there were when the innermost scope opened
	// The innermost open element, itself included, that is a block, a list or a scope, a scope, and a table.
	block, list, scope, table int32
}

type trait uint16

const (
	block trait = 1 << iota
	void
	invisible
	formatting
	scope // an end tag inside it closes nothing outside it
	list
	heading
	tablePart
)

var traitsByName = sync.OnceValue(func() map[string]trait {
	traits := map[string]trait{}
	for t, names := range map[trait]string{
		block: "address article aside blockquote body caption center dd details dialog dir div dl dt fieldset figcaption " +
			"figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr html legend li listing main menu nav ol optgroup option " +
			"p plaintext pre search section summary table tbody td textarea tfoot th thead tr ul xmp",
		void:       "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr",
		invisible:  "audio canvas datalist desc iframe metadata noembed noframes noscript rp script style template title video",
		formatting: "a b big code em font i nobr s small strike strong tt u",
		scope:      "applet caption marquee object table td template th",
		list:       "dir dl menu ol ul",
		heading:    "h1 h2 h3 h4 h5 h6",
		tablePart:  "caption colgroup tbody td tfoot th thead tr",
	} {
		for name := range strings.FieldsSeq(names) {
			traits[name] |= t
		}
	}
	return traits
})

func nameOf(name []byte) string { return atom.String(name) }

func (t *tree) top() *element { return &t.stack[len(t.stack)-1] }

func (p *Page) startTag(z *html.Tokenizer, selfClosing bool) {
	rawName, hasAttributes := z.TagName()
	e := element{name: nameOf(rawName)}
	e.traits = traitsByName()[e.name]
	for hasAttributes {
		var key, value []byte
		key, value, hasAttributes = z.TagAttr()
		switch {
		case string(key) == "href" && e.name == "a" && e.href == "":
			e.href = string(bytes.TrimSpace(value))
		case string(key) == "hidden" && string(value) != "until-found", string(key) == "style" && styleHides(value):
			e.traits |= invisible
		}
	}
	if e.name == "html" || e.name == "body" {
		e.traits &^= invisible // a script shows the page once it has loaded
	}
	p.closeImplied(e.name, e.traits)
	if e.traits&invisible == 0 {
		p.part(e.name, e.traits)
	}
	if e.traits&void != 0 {
		return
	}
	if selfClosing && e.traits&(block|formatting) == 0 { // as in SVG and XHTML
		z.NextIsNotRawText()
		return
	}
	p.push(e)
}

func styleHides(style []byte) bool {
	for declaration := range bytes.SplitSeq(bytes.ToLower(style), []byte(";")) {
		property, value, _ := bytes.Cut(declaration, []byte(":"))
		property, value = bytes.TrimSpace(property), bytes.TrimSpace(value)
		if string(property) == "display" && bytes.HasPrefix(value, []byte("none")) ||
			string(property) == "visibility" && bytes.HasPrefix(value, []byte("hidden")) {
			return true
		}
	}
	return false
}

// part notes the gap that a tag leaves in the text.
func (p *Page) part(name string, traits trait) {
	switch {
	case p.hidden > 0:
	case traits&block != 0:
		p.gap = blockGap
	case name == "br":
		p.gap = max(p.gap, lineGap)
	case name == "sup", name == "sub":
		p.gap = max(p.gap, digitGap)
	}
}

// closeImplied closes the elements that a start tag ends.
func (p *Page) closeImplied(name string, traits trait) {
	if traits&block != 0 && name != "textarea" && name != "option" && name != "optgroup" {
		p.closeAbove(p.top().scope, "p")
	}
	switch top := p.top(); name {
	case "a":
		if p.open["a"] != 0 {
			p.closeFormat(p.open["a"])
		}
	case "body":
		p.closeAbove(0, "head")
	case "li":
		p.closeAbove(top.list, "li")
	case "dd", "dt":
		p.closeAbove(top.list, "dd", "dt")
	case "option":
		p.closeAbove(top.scope, "option")
	case "optgroup":
		p.closeAbove(top.scope, "option", "optgroup")
	case "rp", "rt":
		p.closeAbove(p.open["ruby"], "rp", "rt")
	case "td", "th":
		p.closeAbove(top.table, "td", "th", "caption", "colgroup")
	case "tr":
		p.closeAbove(top.table, "td", "th", "caption", "colgroup", "tr")
	case "tbody", "tfoot", "thead":
		p.closeAbove(top.table, "td", "th", "caption", "colgroup", "tr", "tbody", "tfoot", "thead")
	default:
		if traits&top.traits&heading != 0 {
			p.popTo(int32(len(p.stack)) - 2)
		}
	}
}

func (p *Page) endTag(name string) {
	traits, top := traitsByName()[name], p.top()
	switch {
	case name == "html" || name == "body": // what follows them is still in the body
	case name == "br", name == "p" && p.open["p"] <= top.scope:
		p.part(name, traits)
	case traits&formatting != 0:
		if i := p.open[name]; i != 0 && i >= top.formats {
			p.closeFormat(i)
		}
	case traits&heading != 0:
		p.closeAbove(top.scope, "h1", "h2", "h3", "h4", "h5", "h6")
	case traits&tablePart != 0:
		p.closeAbove(top.table, name)
	case traits&(scope|invisible) != 0, name == "select":
		p.closeAbove(0, name)
	case traits&block != 0, p.open[name] != 0 && p.stack[p.open[name]].traits&invisible != 0:
		p.closeAbove(top.scope, name)
	default:
		p.closeAbove(top.block, name)
	}
}

// closeAbove closes the innermost element of each name, if it lies inside the element at floor.
func (p *Page) closeAbove(floor int32, names ...string) {
	for _, name := range names {
		if i := p.open[name]; i > floor {
			p.popTo(i - 1)
		}
	}
}

func (p *Page) push(e element) {
	e.start, e.outer = int32(len(p.out)), p.open[e.name]
	if e.traits&invisible != 0 {
		p.hidden++
	}
	if e.traits&formatting != 0 {
		p.open[e.name] = int32(len(p.formats))
		p.formats = append(p.formats, e)
		return
	}
	parent, i := p.top(), int32(len(p.stack))
	e.block, e.list, e.scope, e.table, e.formats = parent.block, parent.list, parent.scope, parent.table, parent.formats
	if e.traits&block != 0 {
		e.block = i
	}
	if e.traits&(list|scope) != 0 {
		e.list = i
	}
	if e.traits&scope != 0 {
		e.scope, e.formats = i, int32(len(p.formats))
	}
	if e.name == "table" {
		e.table = i
	}
	p.open[e.name] = i
	p.stack = append(p.stack, e)
}

// popTo closes every element inside the one at i.
func (p *Page) popTo(i int32) {
	for int32(len(p.stack))-1 > i {
		e := p.top()
		if e.traits&scope != 0 {
			p.closeFormats(e.formats)
		}
		p.part(e.name, e.traits)
		p.close(e)
		p.stack = p.stack[:len(p.stack)-1]
	}
}

// closeFormats closes the formatting elements from i on.
func (p *Page) closeFormats(i int32) {
	for last := int32(len(p.formats)) - 1; last >= max(i, 1); last = int32(len(p.formats)) - 1 {
		if p.formats[last].name != "" {
			p.close(&p.formats[last])
		}
		p.formats = p.formats[:last]
	}
}

func (p *Page) closeFormat(i int32) {
	p.close(&p.formats[i])
	p.formats[i].name = ""
	if int(i) == len(p.formats)-1 && i >= p.top().formats {
		p.formats = p.formats[:i]
	}
}

// close records the text of an element, which is the innermost of its name.
func (p *Page) close(e *element) {
	p.open[e.name] = e.outer
	if e.traits&invisible != 0 {
		p.hidden--
	}
	start, end := e.start, int32(len(p.out))
	if start == end {
		return
	}
	if p.out[start] == ' ' || p.out[start] == '\n' {
		start++ // the gap before its first text
	}
	if e.outer == 0 {
		p.covered[e.name] = append(p.covered[e.name], extent{start, end})
	}
	if e.href != "" {
		p.Links = append(p.Links, Link{start, end, e.href})
	}
}
