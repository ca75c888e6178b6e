package table

import (
	"bytes"
	"encoding/binary"
	"io"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

func parquetOf[T any](t testing.TB, rows ...T) string {
	t.Helper()
	var out strings.Builder
	noFault(t, parquet.Write(&out, rows))
	return out.String()
}

type parquetItem struct {
	Text   string            `parquet:"text"`
	ID     uint64            `parquet:"id,delta"`
	Score  *float32          `parquet:"score,optional"`
	Price  int64             `parquet:"price,decimal(2:18),dict"`
	Day    int32             `parquet:"day,date"`
	Seen   time.Time         `parquet:"seen,timestamp(millisecond)"`
	Tags   []string          `parquet:"tags,list"`
	Labels map[string]string `parquet:"labels"`
}

func parquetSample(t testing.TB) string {
	return parquetOf(t,
		parquetItem{"5 kg", 1 << 63, new(float32(0.1)), -123456789012345650, 18355, time.Unix(90, 0), []string{"a", "b"}, map[string]string{"colour": "red"}},
		parquetItem{Price: 1050, Seen: time.Unix(0, 0)})
}

func openedParquet(t *testing.T, content string) *parquet.File {
	t.Helper()
	file, err := parquet.OpenFile(strings.NewReader(content), int64(len(content)))
	noFault(t, err)
	return file
}

func parquetTypes(t *testing.T, content string) (types []string) {
	t.Helper()
	for _, field := range openedParquet(t, content).Schema().Fields() {
		types = append(types, field.Type().String())
	}
	return types
}

// withFooter changes a Parquet file's metadata.
func withFooter(t *testing.T, content string, change func(*parquet.File)) string {
	t.Helper()
	file := openedParquet(t, content)
	change(file)
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), file.Metadata())
	noFault(t, err)
	return content + string(binary.LittleEndian.AppendUint32(footer, uint32(len(footer)))) + "PAR1"
}

func TestParquetValuesAreExactAndCarried(t *testing.T) {
	in := parquetSample(t)
	want := []string{
		"text|id|score|price|day|seen|tags|labels",
		`5 kg|9223372036854775808|0.1|-1234567890123456.50|2020-04-03|1970-01-01T00:01:30Z|["a","b"]|{"colour":"red"}`,
		"|0||10.50|1970-01-01|1970-01-01T00:00:00Z|[]|{}",
	}
	same(t, want, tableOf(t, "a", in, ReadOptions{}))
	out := written(t, weights, "a", in, Options{Format: "parquet", Select: strings.Split(want[0], "|")})
	same(t, want, tableOf(t, "a", out, ReadOptions{}))
	same(t, parquetTypes(t, in), parquetTypes(t, out))
}

func TestAParquetMapWithOtherInnerNamesIsCarried(t *testing.T) {
	in := withFooter(t, parquetSample(t), func(file *parquet.File) {
		schema := file.Metadata().Schema
		schema[len(schema)-3].Name, schema[len(schema)-1].Name = "entries", "item"
	})
	out := written(t, weights, "a", in, Options{Format: "parquet"})
	same(t, `{"colour":"red"}`, reread(t, out)[0].Cells[7].Text)
}

func TestAParquetTypeThatContradictsItsValuesIsNotCarried(t *testing.T) {
	in := withFooter(t, parquetOf(t, struct{ Text []int64 }{[]int64{1 << 20}}), func(file *parquet.File) {
		file.Metadata().Schema[1].LogicalType = format.LogicalType{Value: &format.StringType{}}
	})
	same(t, []string{"1048576"}, textsOf(reread(t, written(t, weights, "a", in, Options{Format: "parquet"}))))
}

func TestTypesCrossBetweenParquetAndXLSX(t *testing.T) {
	var got []string
	for _, cell := range reread(t, written(t, weights, "a", parquetSample(t), Options{Format: "xlsx"}))[0].Cells[:5] {
		got = append(got, map[bool]string{true: "typed ", false: "text "}[cell.Type != nil]+cell.Text)
	}
	same(t, []string{"text 5 kg", "text 9223372036854775808", "typed 0.1", "typed -1234567890123456.5", "typed 2020-04-03"}, got)

	for want, cells := range map[string][]formatted{
		"DOUBLE|2.49|3.0": {{2.49, 1}, {3, 1}},
		"DATE|2020-04-03": {{43924, "dd/mm/yyyy"}},
		"TIMESTAMP(isAdjustedToUTC=false,unit=MICROS)|2020-04-03T00:00:00|2020-04-03T12:00:00": {{43924, 14}, {43924.5, 22}},
		"TIME(isAdjustedToUTC=false,unit=MICROS)|06:00:00":                                     {{0.25, 20}},
		"STRING|01234":        {{1234, "00000"}},
		"STRING|2020-04-03|7": {{43924, 14}, {7, 0}},
	} {
		out := written(t, weights, "a", formattedBook(t, cells...), Options{Format: "parquet"})
		same(t, want, strings.Join(append(parquetTypes(t, out)[:1], textsOf(reread(t, out))...), "|"))
	}
}

func TestParquetNamesDifferByMoreThanCase(t *testing.T) {
	out := written(t, weights, "a.csv", "text,Status\n2 kg,new\n", Options{Format: "parquet"})
	same(t, "text|Status|status_2|value|unit|Value_2|Unit_2", tableOf(t, "a", out, ReadOptions{})[0])
}

func TestParquetOfNoRows(t *testing.T) {
	same(t, []string{"Text"}, tableOf(t, "a.parquet", parquetOf[struct{ Text string }](t), ReadOptions{}))
}

func TestParquetUnderTheOlderLZ4Codec(t *testing.T) {
	text := strings.Repeat("5 kg ", 50)
	old := withFooter(t, parquetOf(t, struct {
		Text string `parquet:"text,lz4"`
	}{text}), func(file *parquet.File) { file.Metadata().RowGroups[0].Columns[0].MetaData.Codec = format.Lz4 })
	same(t, []string{text}, textsOf(reread(t, old)))
}

func TestAParquetColumnThatEndsEarlyIsAnError(t *testing.T) {
	var out strings.Builder
	noFault(t, parquet.Write(&out, make([]parquetItem, 1000), parquet.PageBufferSize(256)))
	for _, column := range []int{0, 4} {
		cut := withFooter(t, out.String(), func(file *parquet.File) {
			pages := file.OffsetIndexes()[column].PageLocations
			file.Metadata().RowGroups[0].Columns[column].MetaData.TotalCompressedSize -= int64(pages[len(pages)-1].CompressedPageSize)
		})
		wantReadError(t, "a.parquet", cut, "of its 1000 rows", ReadOptions{})
	}
}

func TestParquetPageHeadersAreNotTrusted(t *testing.T) {
	const start, huge = len("PAR1"), 1<<31 - 1
	content := parquetOf(t, struct {
		Text string `parquet:"text,snappy"`
	}{"a page with room for a longer header"})
	for name, lie := range map[string]func(*format.PageHeader){
		"packed size":   func(h *format.PageHeader) { h.CompressedPageSize = huge },
		"inflated size": func(h *format.PageHeader) { h.UncompressedPageSize = huge },
		"values":        func(h *format.PageHeader) { h.DataPageHeaderV2.V.NumValues = huge },
	} {
		var header format.PageHeader
		protocol, rest := new(thrift.CompactProtocol), bytes.NewReader([]byte(content[start:]))
		noFault(t, thrift.NewDecoder(protocol.NewReader(rest)).Decode(&header))
		lie(&header)
		altered, err := thrift.Marshal(protocol, &header)
		noFault(t, err)
		grown := len(altered) + rest.Len() + start - len(content)
		lying := withFooter(t, content, func(file *parquet.File) {
			file.Metadata().RowGroups[0].Columns[0].MetaData.TotalCompressedSize += int64(grown)
		})
		lying = content[:start] + string(altered) + lying[len(content)-rest.Len():]

		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		wantReadError(t, "a.parquet", lying, `column "text"`, ReadOptions{})
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 64<<20 {
			t.Errorf("%s: allocated %d bytes", name, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func FuzzParquet(f *testing.F) { fuzzReader(f, "a.parquet", parquetSample(f)) }

// FuzzParquetCarried writes again whatever can be read.
func FuzzParquetCarried(f *testing.F) {
	f.Add(parquetSample(f))
	g := compile(f, weights)
	f.Fuzz(func(t *testing.T, content string) {
		if r, err := NewReader("a.parquet", strings.NewReader(content), ReadOptions{MaxBytes: 1 << 20}); err == nil {
			_, _ = Run(t.Context(), g, r, io.Discard, Options{Format: "parquet"}) // most are damaged
		}
	})
}
