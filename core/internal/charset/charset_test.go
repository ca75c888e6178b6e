package charset

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

func encode(t *testing.T, enc encoding.Encoding, text string) []byte {
	t.Helper()
	data, err := enc.NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestDetects(t *testing.T) {
	western := []string{"café", "cafés\n", "it’s 5 €\n", "Größe: 3½ m²\r\n", "“quoted”\n", "£5", "AÇÃO\n", "20°C", strings.Repeat("plain\n", 30000) + "é\n"}
	eastern := []string{"令和2年3月4日\n", "3個\n", "100円", "りんご 5 kg\n", "名前,重さ\nﾘﾝｺﾞ,5\n"}
	both := []string{"a,b\n1,é\n", "name\n東京\n"}
	for enc, texts := range map[encoding.Encoding][]string{
		charmap.Windows1252: western,
		japanese.ShiftJIS:   eastern,
		unicode.UTF8:        append(western, eastern...),
		unicode.UTF8BOM:     both,
		utf16LE:             both,
		utf16BE:             both,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM): both,
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM):    both,
	} {
		for _, text := range texts {
			if got, err := Decode(encode(t, enc, text), ""); got != text || err != nil {
				t.Errorf("%v %.20q: got %.20q, %v", enc, text, got, err)
			}
		}
	}
}

func TestRefusesToGuess(t *testing.T) {
	data := encode(t, charmap.Windows1251, "name\nмолоко 1 литр\n")
	if _, err := Decode(data, ""); !errors.Is(err, ErrUnknown) || !strings.HasPrefix(err.Error(), "line 2:") {
		t.Errorf("got %v", err)
	}
	if got, err := Decode(data, "cp1251"); got != "name\nмолоко 1 литр\n" {
		t.Errorf("named: got %q, %v", got, err)
	}
}

func TestNamesTheDamagedLine(t *testing.T) {
	for data, name := range map[string]string{"é\r\né\r\n\xE9\r\n": "", "a\nb\n\x82 \n": "sjis"} {
		if _, err := Decode([]byte(data), name); err == nil || !strings.HasPrefix(err.Error(), "line 3:") {
			t.Errorf("%q: got %v", data, err)
		}
	}
}

func TestCharactersSplitAcrossReads(t *testing.T) {
	const text = "a\n東京 é\n"
	r, _ := NewReader(iotest.OneByteReader(strings.NewReader(text)), "")
	if got, err := io.ReadAll(r); string(got) != text {
		t.Errorf("got %q, %v", got, err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a", "\xFF\xFEa\x00", "caf\xE9", "\x82\xA0\x82", "\xEF\xBB\xBF"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := Decode(data, ""); err == nil && !utf8.ValidString(text) {
			t.Errorf("invalid UTF-8 %q", text)
		}
	})
}
