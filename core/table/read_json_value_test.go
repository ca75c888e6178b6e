package table

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-json-experiment/json/jsontext"
)

// decodedMembers returns the keys and values that a decoder reads before any fault, and whether there is none.
func decodedMembers(text string) (members []string, valid bool) {
	d := jsontext.NewDecoder(strings.NewReader(text), lenient...)
	open, err := d.ReadToken()
	kind := open.Kind()
	if err != nil || kind != '{' && kind != '[' {
		return nil, false
	}
	for i := 0; d.PeekKind() != '}' && d.PeekKind() != ']'; i++ {
		key := strconv.Itoa(i)
		if kind == '{' {
			quoted, err := d.ReadValue()
			if err != nil {
				return members, false
			}
			key = unquote(string(quoted))
		}
		value, err := d.ReadValue()
		if err != nil {
			return members, false
		}
		members = append(members, key, string(value))
	}
	_, err = d.ReadToken()
	return members, err == nil && strings.TrimSpace(text[d.InputOffset():]) == ""
}

func FuzzMembersAreReadAsByADecoder(f *testing.F) {
	for _, text := range []string{
		` { "a" : -0.5e+3, "b\u00e9":"x\"\ud800","c":[1,{"d":null}], "e":true,"f":"é` + "\xFF\"} \r\n",
		`[1,2,]`, `[,1]`, `[01]`, `[1.]`, `[-]`, `[1e]`, `[1 2]`, `[nul]`, `[falsey]`, `["a` + "\t\"]", `["\x"]`, `["a`, `[[1}]`, `[1}`,
		`{"a":1,}`, `{1:2}`, `{"a"}`, `{"a":}`, `{} x`, `[]`, `"a"`, ``,
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var got []string
		valid := new(memberReader).each(text, func(key, value string) { got = append(got, key, value) })
		if want, wantValid := decodedMembers(text); valid != wantValid || !slices.Equal(got, want) {
			t.Errorf("got %q, %v; want %q, %v", got, valid, want, wantValid)
		}
	})
}
