package cli

import "testing"

func TestTokens(t *testing.T) {
	inFolder(t, map[string]string{"g.esp": `[S] = [Decimal] "fl oz"`})
	for text, want := range map[string]string{
		"": "",
		`é1.5"`: `{"start":0,"end":1,"text":"é"},{"start":1,"end":2,"text":"1"},{"start":1,"end":4,"text":"1.5","annotation":"Decimal","value":1.5},` +
			`{"start":2,"end":3,"text":"."},{"start":3,"end":4,"text":"5"},{"start":4,"end":5,"text":"\""}`,
		"fl oz": `{"start":0,"end":2,"text":"fl"},{"start":0,"end":5,"text":"fl oz"},{"start":3,"end":5,"text":"oz"}`,
	} {
		if got := espalier(t, "", "tokens", "g.esp", "--text", text); got != (outcome{out: `{"fragments":[` + want + "]}\n"}) {
			t.Errorf("%q: got %+v", text, got)
		}
	}
}
