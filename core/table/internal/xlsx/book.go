// Package xlsx reads and writes the cells of workbooks, a row at a time, with their
// exact values and their number formats. archive/zip and encoding/xml do the scanning.
//
// It is here because excelize, which the tests use as a peer, cannot keep a value
// as it is. Its row reader gives either rounded text or a bare serial without type
// and format, and takes a fault in a sheet for the sheet's end. Its stream writer
// cuts numbers off after 15 digits, replaces control characters, and has no error values.
package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"golang.org/x/net/html/charset"
)

// Book is a workbook that is being read. It holds the shared texts in memory.
type Book struct {
	Sheets []Sheet // without charts

	parts    map[string]*zip.File // by name in lower case
	calendar calendar
	formats  []*Format // by style
	texts    string    // the shared texts, end to end
	textEnds []int

	// uncomputed is set by programs that write formulas but cannot compute them.
	// Some leave the results out, and some write 0.
	uncomputed bool
}

// Sheet is one sheet of a Book.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// Open reads all of a workbook but its sheets.
func Open(archive *zip.Reader) (*Book, error) {
	b := &Book{parts: map[string]*zip.File{}, calendar: excelCalendar}
	for _, part := range archive.File {
		b.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	top, err := b.readLinks("")
	if err != nil {
		return nil, err
	}
	main := top.find("officeDocument")
	if strings.HasSuffix(main, ".bin") {
		return nil, errors.New("this is an .xlsb workbook; save it as .xlsx, or as CSV")
	}
	links, err := b.readLinks(main)
	if err != nil {
		return nil, err
	}
	if err := b.readSheets(main, links); err != nil {
		return nil, err
	}
	if err := b.readStyles(links.find("styles")); err != nil {
		return nil, err
	}
	return b, b.readTexts(links.find("sharedStrings"))
}

// links lead from one part of the archive to others.
type links []struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:",attr"`
	Target string `xml:",attr"`
}

func (l links) find(kind string) string {
	for _, link := range l {
		if path.Base(link.Type) == kind {
			return link.Target
		}
	}
	return ""
}

func (b *Book) readLinks(from string) (links, error) {
	var list struct{ Relationship links }
	folder, name := path.Split(from)
	err := b.decode(folder+"_rels/"+name+".rels", &list)
	for i, link := range list.Relationship {
		if !path.IsAbs(link.Target) {
			link.Target = path.Join(folder, link.Target)
		}
		list.Relationship[i].Target = strings.TrimPrefix(link.Target, "/")
	}
	return list.Relationship, err
}

func (b *Book) readSheets(main string, links links) error {
	var book struct {
		XMLName    xml.Name
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Link  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if err := b.decode(main, &book); err != nil {
		return err
	}
	if book.XMLName.Local != "workbook" {
		return errors.New("this is an Office document, but not a workbook; save its text as plain text")
	}
	if book.Properties.Date1904 {
		b.calendar = macCalendar
	}
	b.uncomputed = book.Calculation.OnLoad
	byID, used := map[string]int{}, map[*zip.File]bool{}
	for i, link := range links {
		byID[link.ID] = i
	}
	for _, sheet := range book.Sheets {
		if i, ok := byID[sheet.Link]; !ok && sheet.Link != "" {
			return damage(main, fmt.Errorf("sheet %q is missing", sheet.Name))
		} else if ok && path.Base(links[i].Type) == "worksheet" {
			part := b.parts[strings.ToLower(links[i].Target)]
			if part != nil && used[part] { // its size would count once, and be read many times
				return damage(main, fmt.Errorf("sheet %q has the cells of another", sheet.Name))
			}
			used[part] = true
			hidden := sheet.State == "hidden" || sheet.State == "veryHidden"
			b.Sheets = append(b.Sheets, Sheet{unescape(sheet.Name), hidden, links[i].Target})
		}
	}
	return nil
}

// maxFormatBytes is room for the 255 characters that Excel allows in a format.
const maxFormatBytes = 1024

func (b *Book) readStyles(name string) error {
	if name == "" {
		return nil
	}
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Formats []format `xml:"numFmts>numFmt"`
		Styles  []format `xml:"cellXfs>xf"`
	}
	if err := b.decode(name, &styles); err != nil {
		return err
	}
	byID := map[int]*Format{}
	for _, f := range styles.Formats {
		if len(f.Code) > maxFormatBytes {
			return damage(name, fmt.Errorf("number format %d has over %d bytes", f.ID, maxFormatBytes))
		}
		byID[f.ID] = newFormat(unescape(f.Code))
	}
	for _, style := range styles.Styles {
		if byID[style.ID] == nil {
			byID[style.ID] = builtInFormat(style.ID)
		}
		b.formats = append(b.formats, byID[style.ID])
	}
	return nil
}

func (b *Book) readTexts(name string) error {
	if b.parts[strings.ToLower(name)] == nil { // a cell that needs one will say so
		return nil
	}
	s, err := b.scan(name)
	if err != nil {
		return err
	}
	var texts strings.Builder
	for s.nextElement("si") {
		texts.WriteString(s.richText())
		b.textEnds = append(b.textEnds, texts.Len())
	}
	b.texts = texts.String()
	return s.fault()
}

// open needs no Close: the archive holds a part to its stated size and checksum,
// and owns the file.
func (b *Book) open(name string) (*xml.Decoder, error) {
	part := b.parts[strings.ToLower(name)]
	if part == nil {
		return nil, fmt.Errorf("the workbook is damaged: %s is missing", name)
	}
	content, err := part.Open()
	if err != nil {
		return nil, damage(name, err)
	}
	decoder := xml.NewDecoder(content)
	decoder.CharsetReader = charset.NewReaderLabel
	return decoder, nil
}

func (b *Book) decode(name string, into any) error {
	decoder, err := b.open(name)
	if err != nil {
		return err
	}
	return damage(name, decoder.Decode(into))
}

func damage(part string, err error) error {
	if err == nil {
		return nil
	}
	if errors.Is(err, io.EOF) { // which callers would take for the end of the rows
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("the workbook is damaged in %s: %w", part, err)
}
