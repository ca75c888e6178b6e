package table

import (
	"errors"
	"path"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// What to say of the formats that are not read.
const (
	adviceXLS      = "this is an .xls workbook, another old Office file, or one with a password; save it as .xlsx without one, or as CSV or text"
	adviceODF      = "this is an OpenDocument file, such as .ods, or an e-book; save it as .xlsx, CSV or text"
	adviceXLSB     = "this is an .xlsb workbook; save it as .xlsx or CSV"
	adviceNumbers  = "this is a Numbers or Pages file; export it as .xlsx, CSV or text"
	adviceDocument = "this is a Word, PowerPoint or RTF document; save it as text or HTML"
	adviceTar      = "this is a tar archive; unpack it with tar -xf, and read the folder"
	advicePicture  = "this is a picture, which holds no text to read"
)

// foreignParts maps a file in a ZIP archive to the format that has it.
var foreignParts = map[string]string{
	"mimetype": adviceODF, "xl/workbook.bin": adviceXLSB, "Index/Document.iwa": adviceNumbers,
	"word/document.xml": adviceDocument, "ppt/presentation.xml": adviceDocument,
}

var foreignStarts = []struct{ magic, advice string }{
	{"\xD0\xCF\x11\xE0", adviceXLS},
	{"%PDF-", "this is a PDF; extract its text first, for example with pdftotext"},
	{`{\rtf1`, adviceDocument},
	{"7z\xBC\xAF\x27\x1C", "this is a 7z archive; unpack it first"},
	{"Rar!\x1A\x07", "this is a RAR archive; unpack it first"},
	{"PK\x05\x06", "this is a ZIP archive of no files"},
	{"\xFD7zXZ\x00", "this is compressed with xz; unpack it first, or pipe it in from xzcat"},
	{"\x04\x22\x4D\x18", "this is compressed with LZ4; unpack it first, or pipe it in from lz4cat"},
	{"SQLite format 3\x00", "this is an SQLite database; export a table as CSV"},
	{"ARROW1\x00", "this is an Arrow or Feather file; convert it to Parquet or CSV"},
	{"Obj\x01", "this is an Avro file; convert it to Parquet or JSONL"},
	{"\x89PNG", advicePicture},
	{"\xFF\xD8\xFF", advicePicture},
	{"GIF8?a", advicePicture},
}

// foreignNames holds formats whose start does not tell. Many programs give the name
// .xls to HTML, XML or TSV.
var foreignNames = map[string]string{
	".xls":  "this is named .xls, but is no workbook; save it as .xlsx or CSV, or name its format with --input-format",
	".fods": adviceODF, ".orc": "this is an ORC file; convert it to Parquet or CSV",
}

// refuseForeign names a format that is not read.
func (c *content) refuseForeign(byName bool) error {
	for _, foreign := range foreignStarts {
		if c.startsWith(foreign.magic) {
			return errors.New(foreign.advice)
		}
	}
	if advice := foreignNames[strings.ToLower(path.Ext(c.name))]; advice != "" && byName {
		return errors.New(advice)
	}
	return nil
}

// refuseBinary refuses a text with a zero byte in its first line.
func refuseBinary(w *records.Window) error {
	const tarMagicAt = 257
	end := w.Index(0, '\n')
	switch {
	case !strings.Contains(w.Text()[:end], "\x00"):
		return nil
	case w.Has(tarMagicAt+len("ustar")) && strings.HasPrefix(w.Text()[tarMagicAt:], "ustar"):
		return errors.New(adviceTar)
	}
	return optionErrorf("encoding", "line 1 holds zero bytes, so this is a binary file; save it as text or CSV, or if it is UTF-16, add --encoding utf-16le or utf-16be")
}
