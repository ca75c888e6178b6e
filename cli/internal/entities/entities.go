// Package entities builds an entity table from DBpedia dumps and MediaWiki exports.
// It streams the files, and keeps only names, addresses and types in memory.
package entities

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"unicode"

	encoding "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Options chooses what goes into a Table.
type Options struct {
	Language  string   // of the labels in triples
	Base      string   // what precedes a page's title in its address; "" means what the file says
	Types     []string // the types to keep; none means all
	NoAliases bool
}

// Table gathers entities from any number of files.
type Table struct {
	options Options
	pages   map[string]*page // by address, or by resource in triples
	order   []*page
}

// page is what is known of one entity, or of one redirect.
type page struct {
	title    string // from its address
	label    string // what the data calls it, if it does
	labelled bool   // the label is one, and not merely a name
	url      string
	types    []string
	aliases  []string
	redirect string // a key of Table.pages
}

// NewTable returns an empty table.
func NewTable(options Options) *Table { return &Table{options: options, pages: map[string]*page{}} }

// Read adds a file of N-Triples, N-Quads, Turtle or MediaWiki XML, which may be compressed with gzip or bzip2.
func (t *Table) Read(ctx context.Context, file io.Reader) error {
	r := bufio.NewReaderSize(cancellable{ctx, file}, 1<<16)
	var plain io.Reader = r
	switch magic, _ := r.Peek(3); { // an error comes back at the next read
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		unzipped, err := gzip.NewReader(r)
		if err != nil {
			return err
		}
		plain = unzipped
	case string(magic) == "BZh":
		plain = bzip2.NewReader(r)
	}
	r = bufio.NewReaderSize(transform.NewReader(plain, encoding.BOMOverride(transform.Nop)), 1<<16)
	start, _ := r.Peek(512)
	for _, opening := range []string{"<?xml", "<!--", "<!DOCTYPE", "<mediawiki", "<rdf:RDF "} {
		if bytes.HasPrefix(bytes.TrimSpace(start), []byte(opening)) {
			return t.readExport(r)
		}
	}
	return readTriples(r, t.addTriple)
}

type cancellable struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}

// page returns the page under a key, and whether it is new.
func (t *Table) page(key string) (*page, bool) {
	if p := t.pages[key]; p != nil {
		return p, false
	}
	p := new(page)
	t.pages[key] = p
	t.order = append(t.order, p)
	return p, true
}

// addType gives a page a type, if that is one to keep.
func (t *Table) addType(p *page, kind string) {
	kind = typeName(kind)
	if (len(t.options.Types) == 0 || t.asksFor(kind)) && kind != "" && !slices.Contains(p.types, kind) {
		p.types = append(p.types, kind)
	}
}

// typeName spells a type so that a grammar can name it.
func typeName(kind string) string {
	return strings.Join(strings.FieldsFunc(kind, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '-'
	}), "_")
}

func (t *Table) asksFor(kind string) bool {
	return slices.ContainsFunc(t.options.Types, func(asked string) bool { return strings.EqualFold(typeName(asked), kind) })
}

func (p *page) name() string {
	if p.label != "" {
		return p.label
	}
	return p.title
}

// target follows redirects to a page that is none, or returns nil.
func (t *Table) target(p *page) *page {
	const longestChain = 16 // redirects may run in a circle
	for range longestChain {
		if p == nil || p.redirect == "" {
			return p
		}
		p = t.pages[p.redirect]
	}
	return nil
}

// Len returns the number of entities that have a type.
func (t *Table) Len() (n int) {
	for _, p := range t.order {
		if p.isEntity() {
			n++
		}
	}
	return n
}

func (p *page) isEntity() bool { return p.redirect == "" && len(p.types) > 0 && p.name() != "" }

// Write writes a row for each name and type, an entity's own name before its aliases, and returns how many.
func (t *Table) Write(w io.Writer, delimiter rune) (rows int, err error) {
	for _, p := range t.order {
		if to := t.target(p); to != nil && to != p && to.isEntity() {
			to.aliases = append(to.aliases, p.name())
		}
	}
	out := csv.NewWriter(w)
	out.Comma = delimiter
	_ = out.Write([]string{"name", "url", "type"}) // Error reports a failure
	for _, p := range t.order {
		if !p.isEntity() {
			continue
		}
		names := []string{p.name()}
		if !t.options.NoAliases {
			names = append(names, p.aliases...)
		}
		written := map[string]bool{"": true}
		for _, name := range names {
			name = strings.Join(strings.Fields(name), " ")
			if key := strings.ToLower(name); !written[key] { // names match in any letter case
				written[key] = true
				for _, kind := range p.types {
					_ = out.Write([]string{name, p.url, kind})
					rows++
				}
			}
		}
	}
	out.Flush()
	return rows, out.Error()
}

// address returns the address of a page, escaped as MediaWiki does it.
func address(base, title string) string {
	const hex = "0123456789ABCDEF"
	b := []byte(base)
	for _, c := range []byte(strings.Join(strings.Fields(title), " ")) {
		switch {
		case c == ' ':
			b = append(b, '_')
		case 'a' <= c|0x20 && c|0x20 <= 'z', '0' <= c && c <= '9', strings.IndexByte("-_.~;@$!*(),/:", c) >= 0:
			b = append(b, c)
		default:
			b = append(b, '%', hex[c>>4], hex[c&15])
		}
	}
	return string(b)
}
