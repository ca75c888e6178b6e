package notation

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

func load(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func toXML(source string) []byte { return WriteXML(&Document{File: syntax.Parse(source, 0)}, 0) }

func fromXML(t testing.TB, document string) *Document {
	t.Helper()
	doc, err := Read("g.xml", []byte(document), Options{})
	if err != nil {
		t.Fatalf("%v in\n%s", err, document)
	}
	return doc
}

func wrap(lines string) string { return `<grammar version="1">` + lines + `</grammar>` }

func awkwardSources(t testing.TB) []string {
	language, faults := load(t, "../syntax/testdata/language.esp"), load(t, "../syntax/testdata/faults.esp")
	return []string{
		"", "\n", " \t\r\n", "#", syntax.BOM, language, faults,
		syntax.BOM + syntax.WithLineEnds(language, "\r\n"), syntax.WithLineEnds(faults, "\r"),
		"[A] = \x01 \"\\u0000\\\\u0041\" `\\d\x02` => '\\u0041\x1b' #\x00\uFFFF \\u0041\n\f\v\n\x7f junk\x03",
		"[A] = <a> & \"]]>\" ' \u0085\u2028 #<!-- -->\t\n\n\n",
		"[A] = " + strings.Repeat("(a | b ", 200) + "!c" + strings.Repeat(")*", 200),
		"[A] = " + strings.Repeat("![x:(a | b ", 200) + "<![y:`c`]{2}" + strings.Repeat(")]{2,}", 200),
		"[A] = " + strings.Repeat("(", 201) + "a" + strings.Repeat(")", 201),
	}
}

func TestXMLKeepsEveryByte(t *testing.T) {
	for _, source := range awkwardSources(t) {
		if got := fromXML(t, string(toXML(source))).File.Source; got != source {
			t.Errorf("%q came back as %q", source, got)
		}
	}
}

func TestElementsAloneHoldTheGrammar(t *testing.T) {
	file := syntax.Parse(load(t, "../syntax/testdata/language.esp"), 0)
	root := (&element{name: "grammar"}).with("version", "1")
	var want []string
	for _, line := range file.Lines() {
		root.add(lineElement(file, line))
		want = append(want, plainText(file, line))
	}
	var b bytes.Buffer
	root.write(&b, 0)
	if diff := cmp.Diff(strings.Join(want, "\n")+"\n", fromXML(t, b.String()).File.Source); diff != "" {
		t.Error(diff)
	}
}

func TestEditsOfOtherProgramsWin(t *testing.T) {
	document := string(toXML("[A]  =  a  # one\n  | b\n[B]=c=>1\n"))
	for _, c := range []struct{ old, new, want string }{
		{">c<", ">d e<", "[A]  =  a  # one\n  | b\n[B] = \"d e\" => 1\n"},
		{`name="A"`, `name="Z"`, "[Z] = a  # one\n  [A] = b\n[B]=c=>1\n"},
		{"[B]=c=>1", "[B]=c=>1&#10;[X]=x", "[A]  =  a  # one\n  | b\n[B] = c => 1\n"},
		{`before="&#10;  "`, `before="&#10;[X]=x&#10;"`, "[A]  =  a  # one\n| b\n[B]=c=>1\n"},
		{`before="&#10;  "`, `before=" "`, "[A]  =  a  # one\n| b\n[B]=c=>1\n"},
		{">one<", ">one\n[X] = x<", "[A]  =  a  # one\n# [X] = x\n  | b\n[B]=c=>1\n"},
		{">1<", ">\n 1 +\n 2\n<", "[A]  =  a  # one\n  | b\n[B] = c => (1 +\n 2\n)\n"},
		{"<literal>c</literal>", "<regexp>a`</regexp>", "[A]  =  a  # one\n  | b\n[B] = `a\\x60` => 1\n"},
		{"<literal>a</literal>", "<any/><value>1 // c</value>", "\n[A] = [*] => 1 // c\n# one\n[A] = b\n[B] = c => 1\n"},
	} {
		if got := fromXML(t, strings.Replace(document, c.old, c.new, 1)).File.Source; got != c.want {
			t.Errorf("with %s for %s: got %q, want %q", c.new, c.old, got, c.want)
		}
	}
}

func TestXMLEncodings(t *testing.T) {
	document := func(encoding string) string {
		return `<?xml version="1.0" encoding="` + encoding + `"?>` + "\r\n" + wrap(`<rule name="A"><literal><![CDATA[größe]]></literal></rule>`)
	}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(document("UTF-16"))
	for _, data := range []string{wide, document("ISO-8859-1"), syntax.BOM + document("utf-8"), document("utf-16")} {
		if got := fromXML(t, data).File.Source; got != "[A] = größe\n" {
			t.Errorf("%q reads as %q", data, got)
		}
	}
}

func TestBadXMLIsRefused(t *testing.T) {
	rule := func(body string) string { return wrap("\n" + `<rule name="A">` + body + `</rule>`) }
	for document, want := range map[string]string{
		"":                                       "holds no XML element",
		"[A] = a":                                "end its name in .esp",
		"<html/>":                                "not the start of an Espalier grammar",
		"<grammar/>":                             "needs the format's version",
		`<grammar version="1"><rule`:             "line 1: bad XML",
		wrap("") + wrap(""):                      "after the end",
		wrap("<rlue/>"):                          "did you mean rule?",
		wrap(`<rule nane="A"/>`):                 "did you mean name?",
		wrap(`<mode value="fast"/>`):             "@mode does not know fast",
		wrap(`<root name="A B"/>`):               "a name holds only",
		wrap(`<mode/>`):                          "needs the attribute value",
		rule("a"):                                "line 2: <rule> cannot hold text",
		rule("a<any/>"):                          "holds text beside",
		rule("<any/><any/>"):                     "needs one pattern",
		rule("<star/>"):                          "exactly one pattern",
		rule(`<repeat min="-1"><any/></repeat>`): "a number from 0 to 1000 for min",
		rule(`<repeat min="3" max="2"><any/></repeat>`): "the smaller count comes first",
		rule(`<group label="a b"><any/></group>`):       "a name holds only",
		rule("<choice/>"):              "at least one pattern",
		rule("<literal/>"):             "the literal is empty",
		rule("<literal>&x;</literal>"): "bad XML",
		rule("<regexp>(</regexp>"):     "line 2: <rule> is not valid: bad regular expression",

		rule(`<literal exact="yes">a</literal>`):           "true or false",
		rule(`<ref name="A] [B"/>`):                        "a name holds only",
		rule("<any/><if>a) @if(b</if>"):                    "not one whole expression",
		rule("<any/><value>1)\n[B] = (b</value>"):          "<rule>",
		rule(strings.Repeat("<star>", 100_000)):            "limit of 200",
		wrap(`<bundle><link source="a" to="b"/></bundle>`): "does not hold",
		`<grammar version="3" new="x"><new/></grammar>`:    "format version 3, and this Espalier reads up to version 2",
		`<!DOCTYPE g [<!ENTITY a "b">]>` + wrap(""):        "DOCTYPE or entity",

		rule(strings.Repeat("<star>", 202) + "<any/>" + strings.Repeat("</star>", 202)): "limit of 200",
	} {
		if _, err := Read("g.xml", []byte(document), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %q", document, err, want)
		}
	}
}

var sampleBundle = []Bundled{
	{Source: "./units.esp", Name: "units.esp", Data: []byte("@annotator City list ./cities.txt\r\n[Unit]=kg")},
	{Source: "./old.cfg", Name: "old.cfg", Data: []byte("S -> 'größe'\n")},
	{Source: "./cities.txt", List: true, Name: "cities.txt", Data: []byte("Köln\r\nA & B\n")},
	{From: "units.esp", Source: "./cities.txt", List: true, Name: "cities.txt", Data: []byte("Köln\r\nA & B\n")},
}

// The fixture was written by the first release, and must open for ever.
func TestVersion1Opens(t *testing.T) {
	doc := fromXML(t, load(t, "../../../../testdata/released/version1.xml"))
	if diff := cmp.Diff(load(t, "../../../../testdata/released/version1.esp"), doc.File.Source); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff(sampleBundle, doc.Bundled); diff != "" {
		t.Error(diff)
	}
}

func TestVersion2Opens(t *testing.T) {
	doc := fromXML(t, load(t, "../../../../testdata/released/version2.xml"))
	if diff := cmp.Diff(load(t, "../../../../testdata/released/version2.esp"), doc.File.Source); diff != "" {
		t.Error(diff)
	}
}

func TestVersion1KeepsItsMeaning(t *testing.T) {
	for rule, want := range map[string]string{
		`><literal>x{3}</literal>`: `"x{3}"`,
		` written="[A] = [B]{3}"><sequence><ref name="B"/><literal>{3}</literal></sequence>`:                    `[B]"{3}"`,
		` written="[A] = a&lt;!b"><sequence><literal>a&lt;</literal><not><literal>b</literal></not></sequence>`: `"a<"!b`,
		`><regexp>(?P&lt;text>a)(?P&lt;n>b)</regexp><value>text</value>`:                                        "`(a)(?P<n>b)` => text",
	} {
		if got := fromXML(t, wrap(`<rule name="A"`+rule+`</rule>`)).File.Source; got != "[A] = "+want+"\n" {
			t.Errorf("%s reads as %q", rule, got)
		}
	}
}

func TestBundleKeepsItsFiles(t *testing.T) {
	doc := fromXML(t, string(WriteXML(&Document{File: syntax.Parse("", 0), Bundled: sampleBundle}, 0)))
	if diff := cmp.Diff(sampleBundle, doc.Bundled); diff != "" {
		t.Error(diff)
	}
}

func TestSchema(t *testing.T) {
	if _, err := exec.LookPath("xmllint"); err != nil {
		t.Skip("xmllint is not installed")
	}
	validate := func(document []byte) ([]byte, error) {
		cmd := exec.Command("xmllint", "--noout", "--nonet", "--huge", "--schema", filepath.FromSlash("../../../../docs/espalier.xsd"), "-")
		cmd.Stdin = bytes.NewReader(document)
		return cmd.CombinedOutput()
	}
	documents := [][]byte{[]byte(load(t, "../../../../testdata/released/version1.xml")), []byte(load(t, "../../../../testdata/released/version2.xml"))}
	for _, source := range awkwardSources(t) {
		documents = append(documents, toXML(source))
	}
	for _, block := range strings.Split(load(t, "../../../../docs/xml.md"), "```xml\n")[1:] {
		example, _, _ := strings.Cut(block, "```")
		fromXML(t, example)
		documents = append(documents, []byte(example))
	}
	for _, document := range documents {
		if out, err := validate(document); err != nil {
			t.Errorf("%s in\n%.2000s", out, document)
		}
	}
	for _, lines := range []string{`<rule name="A"/>`, `<rule name="A" confidence="2"><any/></rule>`, `<mode value="fast"/>`} {
		if _, err := validate([]byte(wrap(lines))); err == nil {
			t.Errorf("the schema allows %s", lines)
		}
	}
}

func FuzzXMLRoundTrip(f *testing.F) {
	for _, source := range awkwardSources(f) {
		for line := range strings.Lines(source) {
			f.Add(line + line)
		}
	}
	f.Fuzz(func(t *testing.T, source string) {
		source = strings.ToValidUTF8(source, "?")
		if got := fromXML(t, string(toXML(source))).File.Source; got != source {
			t.Fatalf("%q came back as %q", source, got)
		}
	})
}

func FuzzReadXML(f *testing.F) {
	f.Add([]byte(load(f, "../../../../testdata/released/version1.xml")))
	f.Add(toXML("[A]=(a|[l:B])* `x` @if(x) => 1 # c\n|!b~"))
	f.Fuzz(func(t *testing.T, data []byte) {
		doc, err := Read("g.xml", data, Options{})
		if err != nil {
			return
		}
		if again := fromXML(t, string(WriteXML(doc, 0))); again.File.Source != doc.File.Source {
			t.Fatalf("%q came back as %q", doc.File.Source, again.File.Source)
		}
	})
}
