package protocol

import (
	"fmt"
	"strings"
	"testing"
)

func TestAMessageIsNamedByItsType(t *testing.T) {
	got, err := Encode(Examples{Revision: 2})
	if want := `{"type":"examples","body":{"revision":2,"results":[]}}`; string(got) != want || err != nil {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
	if got, err := Encode(Push{}); err == nil {
		t.Errorf("a page's message was sent as %s", got)
	}
	if name := NameOf[Request[ExportRequest, Preview]](); name != "preview" {
		t.Errorf("the request for a preview is named %q", name)
	}
}

func TestTextThatIsNotUTF8IsStillSent(t *testing.T) {
	got, err := Marshal(Problem{Error: "a\xffb"})
	if string(got) != `{"error":"a\ufffdb"}` && string(got) != "{\"error\":\"a\ufffdb\"}" || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestFieldsHaveLimits(t *testing.T) {
	fits, long := strings.Repeat("a", maxString), strings.Repeat("a", maxString+1)
	texts := func(n int) string { return `{"texts":[` + strings.Repeat(`"",`, n-1) + `""]}` }
	for _, c := range []struct {
		got  error
		want string
	}{
		{decoding[Watch](`{"search":"` + fits + `"}`), ""},
		{decoding[Watch](`{"search":"` + long + `"}`), "search is longer than the limit of 16384 bytes"},
		{decoding[Samples](`{"texts":["` + long + `"]}`), ""},
		{decoding[Samples](`{"watch":{"order":{"column":"` + long + `"}}}`), "column is longer"},
		{decoding[ExportRequest](`{"select":["a","` + long + `"]}`), "select is longer"},
		{decoding[ViewParams](`{"name":"` + long + `"}`), "name is longer"},
		{decoding[struct{ M *map[string]int }](`{"M":{"` + long + `":1}}`), "is longer"},
		{decoding[Samples](texts(MaxValues - 10)), ""},
		{decoding[Samples](texts(MaxValues + 1)), "it has more than the limit of 100000 values"},
		{decoding[Push](`{"changes":` + texts(MaxValues+1) + `}`), ""},
	} {
		if (c.got == nil) != (c.want == "") || !strings.Contains(fmt.Sprint(c.got), c.want) {
			t.Errorf("got %.200v, want %q", c.got, c.want)
		}
	}
}

func decoding[Body any](body string) error {
	_, err := Decode[Body]([]byte(body), MaxValues)
	return err
}
