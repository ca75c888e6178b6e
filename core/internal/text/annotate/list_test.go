package annotate

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

func list(t testing.TB, name, data string) Source {
	t.Helper()
	s, err := ReadList(name, []byte(data))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestLists(t *testing.T) {
	const text = `NEW  york, York, Yorkshire, café, 12" single`
	for _, c := range []struct{ name, data, want string }{
		{"a.txt", "New York\n\n york \r\nYORK\rCafé\n12\" single", `New York|york|york|Café|12" single`},
		{"a.txt", "name\nnew york, york", "new york, york"},
		{"a.csv", "\ufeffURL, Name\r\nu1,new york\r\n,\r\n,café\r\n", "u1|café"},
		{"a.csv", "name;value;url\ncafé;1;u\n\"12\"\" single\";\"a;\nb\"", "1|a;\nb"},
		{"a.csv", "Places;\nby;me\n;\nname;value\ncafé;1", "1"},
		{"a.csv", "sep=;\nname\n12\" single", `12" single`},
		{"a.tsv", "name\tvalue\n\"open\t0\ncafé\tb\ncafé\ta\nCAFÉ\tb\nshut\"\t0", "b|a"},
		{"library-list", "name,value\nyorkshire,Y", "Y"},
		{"a.txt", "", ""},
	} {
		expect(t, c.data, join(find(t, tokenize.Config{}, text, list(t, c.name, c.data))), c.want)
	}
}

func TestBadFilesNameTheLine(t *testing.T) {
	for _, c := range []struct {
		entities   bool
		data, want string
	}{
		{false, "", "line 1: the file is empty"},
		{false, "name\ncaf\xe9", "line 2 is not valid UTF-8"},
		{false, "\ntitle,url\na,b", `line 2: the header has no column "name"`},
		{false, "name,url\n\"a\nb\",u\nc,d,e", "line 4: the row has 3 fields"},
		{false, "name,url\na,u\n,u", "line 3: the name is empty"},
		{false, "name,url\na,u\n\"b,u\nc,\"u\"\n", "line 3: a double quote is never closed"},
		{true, "name,type\na,b", `line 1: the header has no column "url"`},
		{true, "name,url,type\na,u,t\nb,u", `line 3: "b" has no type`},
	} {
		_, err := ReadList("f.csv", []byte(c.data))
		if c.entities {
			_, err = ReadEntities("f.csv", []byte(c.data))
		}
		if err == nil || !strings.HasPrefix(err.Error(), "f.csv: "+c.want) {
			t.Errorf("%q: got %v, want %s", c.data, err, c.want)
		}
	}
}

const music = `name	url	type
Blue Hour (song)	https://wiki.example/wiki/Blue_Hour_(song)	Song
Blue Hour (band)	https://wiki.example/wiki/Blue_Hour_(band)	Band, Writer
"Up/Down" (Señor song)	https://wiki.example/wiki/%22Up/Down%22_(Se%C3%B1or_song)	Song
The Blue Hour	https://wiki.example/wiki/Blue_Hour_(band)	Band
`

func TestEntities(t *testing.T) {
	table, err := ReadEntities("music.tsv", []byte(music))
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "types", fmt.Sprint(table.Types()), "[Song Band Writer]")
	var sources []Source
	for _, name := range []string{"Song", "Band"} {
		s, _ := table.Type(name)
		sources = append(sources, s)
	}
	const song, band, up = "Blue Hour (song)", "Blue Hour (band)", `"Up/Down" (Señor song)`
	for text, want := range map[string]string{
		"blue hour":        song + "|" + band,
		"Blue Hour (song)": song + "|" + song + "|" + band,
		"“Up/Down”":        up,
		`<a href="/wiki/Blue_Hour_(band)">Blue Hour</a>`:                       band,
		`<a href="/wiki/Other">Blue Hour</a>`:                                  song + "|" + band,
		`<a href="http://WIKI.example/wiki/Blue_Hour_%28song%29#Lyrics">x</a>`: song,
		`<a href='./"Up/Down"_(Señor_song)'> it&nbsp;</a>`:                     up,
		`<a href="https://other.example/wiki/Blue_Hour_(song)">x</a>`:          "",
		`<a href="./Hour_(song)">x</a> <a href="#">y</a> <a href="/">z</a>`:    "",
	} {
		var names []string
		for _, value := range find(t, tokenize.Config{HTML: true}, text, sources...) {
			names = append(names, fmt.Sprint(value.(map[string]any)["name"]))
		}
		expect(t, text, strings.Join(names, "|"), want)
	}
}

func FuzzReadList(f *testing.F) {
	f.Add("a.csv", "name,value\n\"a \"\"b\",1\n")
	f.Add("a.tsv", music)
	f.Add("a.txt", "one\r\ntwo words")
	f.Fuzz(func(t *testing.T, name, data string) {
		var sources []Source
		if s, err := ReadList(name, []byte(data)); err == nil {
			sources = append(sources, s)
		} else if !strings.HasPrefix(err.Error(), name+": ") {
			t.Errorf("the error names no file: %v", err)
		}
		if table, err := ReadEntities(name, []byte(data)); err == nil {
			for _, kind := range table.Types() {
				s, _ := table.Type(kind)
				sources = append(sources, s)
			}
		}
		find(t, tokenize.Config{HTML: true}, `<a href="./x">x</a>`+data, sources...)
	})
}
