package xlsx

// The XML that a Writer sets around its rows.

import "fmt"

const (
	mainSpace    = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	linkSpace    = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	packageSpace = "http://schemas.openxmlformats.org/package/2006"
	mediaType    = "application/vnd.openxmlformats-officedocument.spreadsheetml"

	// The header stays in view. The columns have room for a date with its time,
	// which a narrower cell shows as ###.
	sheetStart = `<worksheet xmlns="` + mainSpace + `"><sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>` +
		`<cols><col min="1" max="%d" width="20" customWidth="1"/></cols><sheetData>`
	sheetEnd = `</sheetData></worksheet>`

	bookPart = `<workbook xmlns="` + mainSpace + `" xmlns:r="` + linkSpace + `">` +
		`<bookViews><workbookView/></bookViews><sheets>%s</sheets></workbook>`

	linksPart = `<Relationships xmlns="` + packageSpace + `/relationships">%s</Relationships>`
	link      = `<Relationship Id="rId%d" Type="` + linkSpace + `/%s" Target="%s"/>`

	typesPart = `<Types xmlns="` + packageSpace + `/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/xl/workbook.xml" ContentType="` + mediaType + `.sheet.main+xml"/>` +
		`<Override PartName="/xl/styles.xml" ContentType="` + mediaType + `.styles+xml"/>%s</Types>`

	stylesPart = `<styleSheet xmlns="` + mainSpace + `">%s` +
		`<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
		`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
		`<cellXfs count="%d"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>` +
		`<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>%s</cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
)

// The styles of stylesPart.
const (
	headerStyle = 1
	firstStyle  = 2 // of those for number formats
)

type part struct{ name, content string }

func (w *Writer) otherParts() []part {
	var sheets, types []byte
	links := fmt.Appendf(nil, link, w.sheets+1, "styles", "styles.xml")
	for n := 1; n <= w.sheets; n++ {
		name := fmt.Sprintf("worksheets/sheet%d.xml", n)
		sheets = fmt.Appendf(sheets, `<sheet name="Sheet%d" sheetId="%[1]d" r:id="rId%[1]d"/>`, n)
		types = fmt.Appendf(types, `<Override PartName="/xl/%s" ContentType="%s.worksheet+xml"/>`, name, mediaType)
		links = fmt.Appendf(links, link, n, "worksheet", name)
	}
	return []part{
		{"xl/workbook.xml", fmt.Sprintf(bookPart, sheets)},
		{"xl/styles.xml", w.stylesXML()},
		{"xl/_rels/workbook.xml.rels", fmt.Sprintf(linksPart, links)},
		{"_rels/.rels", fmt.Sprintf(linksPart, fmt.Sprintf(link, 1, "officeDocument", "xl/workbook.xml"))},
		{"[Content_Types].xml", fmt.Sprintf(typesPart, types)},
	}
}

func (w *Writer) stylesXML() string {
	const firstCustomID = 164
	var codes, styles []byte
	custom := 0
	for _, format := range w.formats {
		if format.code != "" {
			format.id = firstCustomID + custom
			codes = fmt.Appendf(codes, `<numFmt numFmtId="%d" formatCode="%s"/>`, format.id, appendEscaped(nil, format.code))
			custom++
		}
		styles = fmt.Appendf(styles, `<xf numFmtId="%d" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>`, format.id)
	}
	if custom > 0 {
		codes = fmt.Appendf(nil, `<numFmts count="%d">%s</numFmts>`, custom, codes)
	}
	return fmt.Sprintf(stylesPart, codes, firstStyle+len(w.formats), styles)
}
