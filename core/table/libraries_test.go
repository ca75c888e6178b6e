package table

// What excelize and parquet-go would garble or drop in silence.

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"io"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/xuri/excelize/v2"
)

func noFault(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantReadError(t *testing.T, name, content, naming string, opts ReadOptions) {
	t.Helper()
	if _, rows, err := readAll(name, strings.NewReader(content), opts); err == nil || !strings.Contains(err.Error(), naming) {
		t.Errorf("got %d rows and %v, want an error with %q", len(rows), err, naming)
	}
}

func TestStyledNumbersKeepTheirDigits(t *testing.T) {
	book, err := excelize.OpenReader(strings.NewReader(workbook(t, "Sheet1", [][]any{{"text"}, {4006381333931}, {1234567.890123}, {0.5}})))
	noFault(t, err)
	for cell, style := range map[string]*excelize.Style{
		"A2": {Font: &excelize.Font{Bold: true}}, "A3": {CustomNumFmt: new("GENERAL")}, "A4": {NumFmt: 9},
	} {
		id, err := book.NewStyle(style)
		noFault(t, err)
		noFault(t, book.SetCellStyle("Sheet1", cell, cell, id))
	}
	content, err := book.WriteToBuffer()
	noFault(t, err)
	_, rows, err := readAll("a.xlsx", content, ReadOptions{})
	noFault(t, err)
	same(t, []string{"4006381333931", "1234567.890123", "50%"}, textsOf(rows))
}

// withSharedTexts replaces a workbook's table of texts.
func withSharedTexts(t *testing.T, book, table string) string {
	t.Helper()
	in, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	noFault(t, err)
	var content strings.Builder
	out := zip.NewWriter(&content)
	for _, part := range in.File {
		if part.Name != "xl/sharedStrings.xml" {
			noFault(t, out.Copy(part))
		}
	}
	part, err := out.Create("xl/sharedStrings.xml")
	noFault(t, err)
	_, err = io.WriteString(part, `<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">`+table+"</sst>")
	noFault(t, err)
	noFault(t, out.Close())
	return content.String()
}

func TestSharedTextsAreChecked(t *testing.T) {
	const header = "<si><t>text</t></si>"
	wide := make([]any, 200)
	for i := range wide {
		wide[i] = "a"
	}
	book := workbook(t, "Sheet1", [][]any{{"text"}, wide})
	wantReadError(t, "a.xlsx", withSharedTexts(t, book, header), "names the shared text", ReadOptions{})
	wantReadError(t, "a.xlsx", withSharedTexts(t, book, header+"<si><t>a"), "damaged in xl/sharedStrings.xml", ReadOptions{})
	long := func(n int) string {
		return withSharedTexts(t, book, header+"<si><t>"+strings.Repeat("a", n)+"</t></si>")
	}
	wantReadError(t, "a.xlsx", long(200_000), "inflates", ReadOptions{})
	wantReadError(t, "a.xlsx", long(6000), "over the limit", ReadOptions{MaxBytes: 1 << 20})
	_, _, err := readAll("a.xlsx", strings.NewReader(long(5000)), ReadOptions{MaxBytes: 1 << 20})
	noFault(t, err)
}

func TestAParquetColumnThatEndsEarlyIsAnError(t *testing.T) {
	type item struct {
		Text string `parquet:"text"`
		ID   int64  `parquet:"id"`
	}
	var out bytes.Buffer
	noFault(t, parquet.Write(&out, make([]item, 1000), parquet.PageBufferSize(256)))
	for _, columns := range [][]int{{0}, {1}, {0, 1}} {
		file, err := parquet.OpenFile(bytes.NewReader(out.Bytes()), int64(out.Len()))
		noFault(t, err)
		for _, i := range columns {
			pages := file.OffsetIndexes()[i].PageLocations
			file.Metadata().RowGroups[0].Columns[i].MetaData.TotalCompressedSize -= int64(pages[len(pages)-1].CompressedPageSize)
		}
		footer, err := thrift.Marshal(new(thrift.CompactProtocol), file.Metadata())
		noFault(t, err)
		footer = binary.LittleEndian.AppendUint32(footer, uint32(len(footer)))
		wantReadError(t, "a.parquet", out.String()+string(footer)+"PAR1", "of its 1000 rows", ReadOptions{})
	}
}

func TestParquetMapsKeepTheirValuesTypes(t *testing.T) {
	schema := parquet.NewSchema("", parquet.Group{"text": parquet.Map(parquet.String(), parquet.Decimal(2, 9, parquet.Int32Type))})
	var out bytes.Buffer
	w := parquet.NewGenericWriter[any](&out, schema)
	_, err := w.WriteRows([]parquet.Row{{parquet.ValueOf("net").Level(0, 1, 0), parquet.Int32Value(1050).Level(0, 1, 1)}})
	noFault(t, err)
	noFault(t, w.Close())
	_, rows, err := readAll("a.parquet", &out, ReadOptions{})
	noFault(t, err)
	same(t, []string{`{"net":10.50}`}, textsOf(rows))
}

func TestParquetHalfFloats(t *testing.T) {
	half := &format.LogicalType{Value: &format.Float16Type{}}
	for bits, want := range map[uint16]Cell{0x3e00: {"1.5", true}, 0xfbff: {"-65504.0", true}, 0: {"0.0", true}, 0x7c00: null} {
		same(t, want, parquetCell(parquet.FixedLenByteArrayValue(binary.LittleEndian.AppendUint16(nil, bits)), half))
	}
}
