package protocol

import "testing"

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
