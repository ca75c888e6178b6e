package textfile

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"
)

func TestDecode(t *testing.T) {
	for _, c := range []struct{ data, encoding, want string }{
		{"", "", ""},
		{"Mąka \uFFFD\r\n", "", "Mąka \uFFFD\r\n"},
		{"\xEF\xBB\xBFMąka", "windows-1252", "Mąka"},
		{"\xFF\xFEM\x00\x05\x01", "", "Mą"},
		{"\xFE\xFF\x00M\x01\x05", "shift_jis", "Mą"},
		{"M\x00\x05\x01", "utf-16le", "Mą"},
		{"M\xB9ka \xBFytnia", "Windows-1250", "Mąka żytnia"},
		{"\x93\x8C\x8B\x9E", "cp932", "東京"},
		{"rice\nM\xB9ka \xBFytnia", "", "line 2 is not valid UTF-8"},
		{"a\r\nb\r\n\x93", "shift_jis", "line 3 is not valid shift_jis"},
	} {
		got, err := Decode([]byte(c.data), c.encoding)
		if err != nil {
			got = err.Error()
		}
		if got != c.want {
			t.Errorf("%q as %q gives %q, want %q", c.data, c.encoding, got, c.want)
		}
	}
	if err := Check("klingon"); err == nil || !strings.Contains(err.Error(), `"klingon"`) {
		t.Errorf("an unknown encoding gives %v", err)
	}
}

func TestAShortTypedLineIsReadAtOnce(t *testing.T) {
	r, _ := NewReader(io.MultiReader(strings.NewReader("5\n"), iotest.ErrReader(io.ErrNoProgress)), "")
	line := make([]byte, 100)
	if n, err := r.Read(line); string(line[:n]) != "5\n" || err != nil {
		t.Errorf("got %q, %v", line[:n], err)
	}
}

func FuzzReaderAgreesWithDecode(f *testing.F) {
	f.Add("M\xB9ka", "")
	f.Add("\xFF\xFEM\x00", "")
	f.Add("\x93\x8C\x8B", "shift_jis")
	f.Fuzz(func(t *testing.T, data, encoding string) {
		r, err := NewReader(iotest.OneByteReader(strings.NewReader(data)), encoding)
		if err != nil {
			return
		}
		streamed, _ := io.ReadAll(r)
		whole, err := Decode([]byte(data), encoding)
		if (err == nil) != utf8.Valid(streamed) || err == nil && whole != string(streamed) {
			t.Errorf("streamed %q, decoded %q, %v", streamed, whole, err)
		}
	})
}
