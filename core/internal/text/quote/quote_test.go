package quote

import (
	"encoding/json"
	"testing"
)

func TestEscapes(t *testing.T) {
	const text = "é\"\\\n\r\t\x00\x1b\x7f\u0085\u2028<\xff"
	const want = `"é\"\\\n\r\t\u0000\u001B\u007F\u0085\u2028<�"`
	if got := string(Append(nil, text)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzReadsBackAsJSON(f *testing.F) {
	f.Add("a\"\\\b\u2029\xe2\x82😀")
	f.Fuzz(func(t *testing.T, text string) {
		var got string
		if err := json.Unmarshal(Append(nil, text), &got); err != nil || got != string([]rune(text)) {
			t.Errorf("%q reads back as %q, %v", text, got, err)
		}
	})
}
