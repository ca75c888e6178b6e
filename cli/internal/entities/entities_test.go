package entities

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const triples = `# started
<http://dbpedia.org/resource/Blue_Hour_(song)> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://dbpedia.org/ontology/Song> .
<http://dbpedia.org/resource/Blue_Hour_(song)> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://www.w3.org/2002/07/owl#Thing> .
<http://dbpedia.org/resource/Blue_Hour_(song)> <http://www.w3.org/2000/01/rdf-schema#label> "Blaue Stunde"@de <http://graph> .
<http://dbpedia.org/resource/Blue_Hour_(song)__Sound__1> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://dbpedia.org/ontology/Sound> .
<http://dbpedia.org/resource/Caf%C3%A9_Hour> <http://dbpedia.org/ontology/wikiPageRedirects> <http://dbpedia.org/resource/Blue_Hour_%28song%29>.
`

const turtleText = `@prefix dbo: <http://dbpedia.org/ontology/> .
PREFIX : <http://dbpedia.org/resource/>
@base <http://dbpedia.org/resource/> .
:Up\/Down_\(band\) a dbo:Band, dbo:Agent ; # two types
  dbo:name 'Ups' ;
  dbo:member [ a dbo:Person ; dbo:age 4.5 ; dbo:x ( 1 "]" ) ] ; dbo:since "1999"^^<http://x/year> ;
  <http://www.w3.org/2000/01/rdf-schema#label> """Up "\u00e9\uD83C\uDF4E"
Down"""@en-GB ; .
<St._Elm> a dbo:Town.`

const export = `<?xml version="1.0"?>
<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/">
<siteinfo><base>https://wiki.example/w/Main_Page</base></siteinfo>
<page><title>BH</title><ns>0</ns><revision><text>#redirect [[the Blue Hour#Tracks]]</text></revision></page>
<page><title>The Blue Hour</title><ns>0</ns><redirect title="Blue Hour &amp; Co"/><revision><text/></revision></page>
<page><title>Blue Hour &amp; Co</title><ns>0</ns>
  <revision><text>{{Infobox song}}</text></revision>
  <revision><text>{{Short description|x}}&lt;!-- {{Infobox film}} --&gt;{{ Infobox_Musical artist &lt;!-- see -->
| name = {{nowrap|x}} }}</text></revision></page>
<page><title>Loop</title><ns>0</ns><redirect title="Loop"/></page>
<page><title>Template:Infobox song</title><ns>10</ns><revision><text>{{Infobox song}}</text></revision></page>
</mediawiki>`

func withTemplate(name string) string {
	return "<mediawiki><page><title>A</title><revision><text>{{cita|x}}{{" + name + "\n|a=b}}</text></revision></page></mediawiki>"
}

func convert(t *testing.T, options Options, file string) (string, error) {
	t.Helper()
	options.Language = "en"
	table, out := NewTable(options), new(strings.Builder)
	if err := table.Read(t.Context(), strings.NewReader(file)); err != nil {
		return "", err
	}
	_, err := table.Write(out, '|')
	return strings.TrimPrefix(out.String(), "name|url|type\n"), err
}

func TestTables(t *testing.T) {
	const song = "Blue Hour (song)|https://en.wikipedia.org/wiki/Blue_Hour_(song)|Song\nCafé Hour|https://en.wikipedia.org/wiki/Blue_Hour_(song)|Song\n"
	const artist = "|https://wiki.example/w/Blue_Hour_%26_Co|infobox_musical_artist\n"
	const band = "|https://en.wikipedia.org/wiki/Up/Down_(band)|Band\n"
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write([]byte(triples)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	bzipped, _ := base64.StdEncoding.DecodeString("QlpoOTFBWSZTWXivPS4AAAMdgEABABUwACAAAEAgADEGTEDRpoyJ2YEZGMg8XckU4UJB4rz0uA==") // <x:A> a <x:B> .
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(export)
	for _, c := range []struct {
		options    Options
		file, want string
	}{
		{Options{}, triples, song},
		{Options{}, "\ufeff" + strings.ReplaceAll(triples, "\n", "\r\n"), song},
		{Options{}, zipped.String(), song},
		{Options{}, string(bzipped), "A|x:A|B\n"},
		{Options{Types: []string{"band"}}, turtleText, `"Up ""é🍎"" Down"` + band + "Ups" + band},
		{Options{Types: []string{"Town"}, Base: "/"}, turtleText, "St. Elm|/St._Elm|Town\n"},
		{Options{}, export, "Blue Hour & Co" + artist + "BH" + artist + "The Blue Hour" + artist},
		{Options{}, "<x:A> <" + rdfType + "> <x:B> _:g1 .\n<x:A> <x:label> \"Ä\"@en _:g1.", "Ä|x:A|B\n"},
		{Options{Base: "/"}, withTemplate("Ficha de álbum"), "A|/A|ficha_de_álbum\n"},
		{Options{Base: "/"}, withTemplate("Vorlage:Infobox_Musikalbum"), "A|/A|infobox_musikalbum\n"},
		{Options{Base: "/"}, withTemplate("Info/Álbum"), "A|/A|info_álbum\n"},
		{Options{Base: "/"}, withTemplate("基礎情報 会社"), "A|/A|基礎情報_会社\n"},
		{Options{Base: "/"}, withTemplate("Музыкальный альбом"), ""},
		{Options{Base: "/", Types: []string{"Музыкальный альбом"}}, withTemplate("Музыкальный альбом"), "A|/A|музыкальный_альбом\n"},
		{Options{NoAliases: true}, wide, "Blue Hour & Co" + artist},
	} {
		if got, err := convert(t, c.options, c.file); got != c.want || err != nil {
			t.Errorf("%.40q:\n got %q, %v\nwant %q", c.file, got, err, c.want)
		}
	}
}

func TestErrorsNameTheLine(t *testing.T) {
	for file, want := range map[string]string{
		"<a> <b> <c> .\n<a> <b> <c>\n<d> <e> <f> .": `line 2: found "d"`,
		"\n\nx:a <b> <c> .":                         `line 3: the prefix "x:" is not declared`,
		"<a> <b> \"open .\n<a> <b> \"c\" .":         `line 1: the closing " is missing`,
		"<a> <b> \"caf\xe9\" .":                     "line 1: the text is not UTF-8",
		"<a> <b> [ <c>":                             "line 1: the file ends",
		"name,url,type":                             `line 1: found "name"`,
		"<mediawiki>\n<page>":                       "line 2: unexpected EOF",
		"<?xml version='1.0'?>\n<rdf:RDF/>":         "line 2: the XML starts with <RDF>",
	} {
		if _, err := convert(t, Options{}, file); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", file, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(triples)
	f.Add(turtleText)
	f.Add(export)
	f.Fuzz(func(t *testing.T, file string) {
		if got, _ := convert(t, Options{}, file); strings.HasPrefix(got, "|") || strings.Contains(got, "|\n") && !strings.Contains(got, `"`) {
			t.Errorf("a row has no name or no type: %q", got)
		}
	})
}
