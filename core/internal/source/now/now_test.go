package now

import "testing"

var samples = map[string]string{
	"":                              "",
	"2026-03-04":                    "2026-03-04",
	" 2026-03-04T09:00 ":            "2026-03-04T09:00:00",
	"2026-03-04 23:59:58.123+05:30": "2026-03-04T23:59:58",
	"2026-03-04T09:00:01Z":          "2026-03-04T09:00:01",
	"2026-02-29":                    "refused",
	"2026-03-04T24:00":              "refused",
	"04/03/2026":                    "refused",
	"today":                         "refused",
}

func TestParse(t *testing.T) {
	for text, want := range samples {
		got, err := Parse(text)
		if (err != nil) != (want == "refused") || err == nil && got.String() != want {
			t.Errorf("%q: got %q, %v; want %s", text, got, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range samples {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, _ := Parse(text)
		if again, err := Parse(first.String()); err != nil || again != first {
			t.Errorf("%q reads as %q, and that as %q, %v", text, first, again, err)
		}
	})
}
