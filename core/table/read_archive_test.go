package table

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/hex"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
)

// emptyFiles makes a ZIP archive.
func emptyFiles(names ...string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range names {
		_, _ = archive.Create(name)
	}
	archive.Close()
	return out.String()
}

// packedTables holds one CSV file, whose only text is "a".
func packedTables() map[string]string {
	const table = "id,text\n1,a\n"
	bzipped, _ := hex.DecodeString("425a6839314159265359e9ea3886000004598000100004200026200440200031064c4101e93430427b9c778bb9229c284874f51c4300")
	encoder, _ := zstd.NewWriter(nil)
	return map[string]string{
		"a.csv.bz2": string(bzipped),
		"a.csv.zst": string(encoder.EncodeAll([]byte(table), nil)),
		"a.zip":     zipped("data/items.csv", table),
	}
}

func TestPackedFilesAreRead(t *testing.T) {
	for name, content := range packedTables() {
		checkReadings(t, []reading{{name, content, ReadOptions{}, "a"}})
		checkRefusals(t, []reading{{name, content[:len(content)-6], ReadOptions{}, ": damaged or cut off"}})
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	var tarred bytes.Buffer
	archive := tar.NewWriter(&tarred)
	_ = archive.WriteHeader(&tar.Header{Name: "a.csv"})
	archive.Close()
	checkRefusals(t, []reading{
		{"a.tar.gz", gzipped(tarred.String()), ReadOptions{}, ": tar -xf"},
		{"a.ods", emptyFiles("mimetype", "content.xml"), ReadOptions{}, ": OpenDocument"},
		{"a.docx", emptyFiles("[Content_Types].xml", "word/document.xml"), ReadOptions{}, ": Word"},
		{"a.zip", emptyFiles("a.csv", "b.csv", "__MACOSX/._a.csv"), ReadOptions{}, ": ZIP archive of 2 files"},
		{"a.zip", zipped("a.csv.gz", gzipped("a")), ReadOptions{}, ": packed twice"},
		{"a.zip", zipped("a.txt", strings.Repeat("x", freeInflation+1)), ReadOptions{}, "max-inflation: 200 times"},
		{"a.xls", "\xD0\xCF\x11\xE0\xA1\xB1", ReadOptions{}, ": save it as .xlsx"},
		{"a.csv.xz", "\xFD7zXZ\x00\x00", ReadOptions{}, ": xzcat"},
		{"a.pdf", "%PDF-1.7\n", ReadOptions{}, ": pdftotext"},
		{"a.txt", "a\x00\n\x00", ReadOptions{}, "encoding: utf-16le"},
	})
}

func TestAPanicOnADamagedRowEndsTheReading(t *testing.T) {
	r := &Reader{name: "a.parquet"}
	err := r.openBinary(&content{file: sectionOf(strings.NewReader(""))}, func(*io.SectionReader) error {
		r.next = func(*record) error { panic("index out of range") }
		return nil
	})
	same(t, nil, err)
	_, err = r.Read()
	same(t, "a.parquet: the file is damaged: index out of range", fmt.Sprint(err))
}

func FuzzPacked(f *testing.F) {
	packed := packedTables()
	fuzzReader(f, "a.csv", packed["a.csv.bz2"], packed["a.csv.zst"], packed["a.zip"])
}
