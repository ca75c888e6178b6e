package entities

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

const wikipedia = "https://en.wikipedia.org/wiki/"

type exportPage struct {
	Title     string `xml:"title"`
	Namespace string `xml:"ns"`
	Redirect  struct {
		Title string `xml:"title,attr"`
	} `xml:"redirect"`
	Text string `xml:"revision>text"` // of the last revision
}

// readExport reads a MediaWiki XML export, a page at a time.
func (t *Table) readExport(r io.Reader) error {
	d := xml.NewDecoder(r)
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	err := t.readElements(d)
	if errors.Is(err, io.EOF) {
		return nil
	}
	line, _ := d.InputPos()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return fmt.Errorf("line %d: %s", syntax.Line, syntax.Msg)
	}
	return fmt.Errorf("line %d: %w", line, err)
}

func (t *Table) readElements(d *xml.Decoder) error {
	base, inside := wikipedia, false
	for {
		token, err := d.Token()
		if err != nil {
			return err
		}
		switch start, _ := token.(xml.StartElement); start.Name.Local {
		case "":
		case "mediawiki":
			inside = true
		case "base":
			err = d.DecodeElement(&base, &start) // the main page's address
			base = strings.TrimSpace(base[:max(strings.LastIndexByte(base, '/'), strings.LastIndexByte(base, '='))+1])
		case "page":
			var p exportPage
			if err = d.DecodeElement(&p, &start); err == nil && (p.Namespace == "0" || p.Namespace == "") {
				t.addPage(cmp.Or(t.options.Base, base), p)
			}
		default:
			if !inside {
				err = fmt.Errorf("the XML starts with <%s>, not with the <mediawiki> of an export; save RDF as Turtle or N-Triples", start.Name.Local)
			}
		}
		if err != nil {
			return err
		}
	}
}

func (t *Table) addPage(base string, from exportPage) {
	redirect, types := cmp.Or(from.Redirect.Title, redirectTarget(from.Text)), t.infoboxes(from.Text)
	if redirect == "" && len(types) == 0 {
		return
	}
	url := address(base, from.Title)
	p, _ := t.page(url)
	*p = page{title: from.Title, url: url}
	if redirect != "" {
		p.redirect = address(base, redirect)
	}
	for _, kind := range types {
		t.addType(p, kind)
	}
}

// redirectTarget returns the title in #REDIRECT [[Title]], for exports too old to have it as an attribute.
func redirectTarget(text string) string {
	keyword, rest, _ := strings.Cut(text[:min(len(text), 512)], "[[")
	end := strings.IndexAny(rest, "#|]")
	if end <= 0 || !strings.EqualFold(strings.Trim(keyword, " \t\r\n:"), "#redirect") {
		return ""
	}
	title := strings.TrimSpace(rest[:end])
	first, size := utf8.DecodeRuneInString(title)
	return string(unicode.ToUpper(first)) + title[size:]
}

// infoboxes returns the types that a page's infobox templates give.
func (t *Table) infoboxes(text string) (types []string) {
	text = without(without(text, "<!--", "-->"), "<nowiki>", "</nowiki>")
	for part := range strings.SplitSeq(text, "{{") {
		if end := strings.IndexAny(part, "|}"); end > 0 && len(part) < len(text) {
			if kind := t.infoboxType(part[:end]); kind != "" {
				types = append(types, kind)
			}
		}
	}
	return types
}

// infoboxName matches what the Wikipedias that have a convention call their infobox templates.
var infoboxName = regexp.MustCompile(`^(infobo(x|ks)|infotaula|infocaseta|infolentelė|ficha de|info/|faktamall|kotak info|hộp thông tin|` +
	`карточка|картка|инфокутија|κουτί πληροφοριών|صندوق معلومات|جعبه اطلاعات|基礎情報|基础资料)|` +
	`(infobo(x|ks)|taxobo(x|ks)|tietolaatikko|bilgi kutusu|infokaste|信息框|資訊框| 정보)$|^(speciesbox|chembox)$`)

// infoboxType returns "infobox album" for the template "Infobox Album", and "" for one that is no infobox.
// A template that is asked for as a type is one, since some wikis call it just "Album".
func (t *Table) infoboxType(template string) string {
	const longestName = 255
	if template = strings.TrimSpace(template); len(template) > longestName || strings.ContainsAny(template, "#\n") {
		return ""
	}
	name := strings.ReplaceAll(strings.ToLower(template), "_", " ")
	name = strings.TrimSpace(name[strings.IndexByte(name, ':')+1:]) // after "Template:", in any language
	if !strings.HasPrefix(name, "info/") {
		name, _, _ = strings.Cut(name, "/") // a subtemplate is a part of its infobox
	}
	if infoboxName.MatchString(name) || t.asksFor(typeName(name)) {
		return name
	}
	return ""
}

// without removes from text all that lies between two marks.
func without(text, opening, closing string) string {
	var kept strings.Builder
	for {
		before, rest, found := strings.Cut(text, opening)
		if !found && kept.Len() == 0 {
			return text
		}
		if kept.WriteString(before); !found {
			return kept.String()
		}
		_, text, _ = strings.Cut(rest, closing)
	}
}
