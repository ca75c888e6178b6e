package table

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
)

// reading is a file, and the texts of its rows as textsOf gives them, joined by " | ".
type reading struct {
	name, content string
	opts          ReadOptions
	want          string
}

func byColumn(name string) ReadOptions { return ReadOptions{Column: name} }

// checkReadings reads each file whole, as a slow pipe, and with what was detected in it.
func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		check := func(how string, in io.Reader, opts ReadOptions) {
			t.Helper()
			_, rows, err := readAll(c.name, in, opts)
			if got := strings.Join(textsOf(rows), " | "); err != nil || got != c.want {
				t.Errorf("%s %.100q, %s: got %q, %v; want %q", c.name, c.content, how, got, err, c.want)
			}
		}
		check("whole", strings.NewReader(c.content), c.opts)
		check("piped", iotest.OneByteReader(strings.NewReader(c.content)), c.opts)
		if r, err := NewReader(c.name, strings.NewReader(c.content), c.opts); err == nil {
			check("settled", strings.NewReader(c.content), r.Settled())
			r.Close()
		}
	}
}

// checkRefusals takes want as the option to blame, a colon, and a part of the message.
func checkRefusals(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		_, rows, err := readAll(c.name, strings.NewReader(c.content), c.opts)
		blamed := &OptionError{}
		errors.As(err, &blamed)
		option, part, _ := strings.Cut(c.want, ": ")
		if err == nil || blamed.Option != option || !strings.Contains(err.Error(), part) {
			t.Errorf("%s %.100q: got %q, %v (option %q); want %q", c.name, c.content, textsOf(rows), err, blamed.Option, c.want)
		}
	}
}

func TestNoRowIsLostAsAHeader(t *testing.T) {
	checkReadings(t, []reading{
		{"a.csv", "title,weight,,shelf_life\nRice,2 kg,x,12\nTea,1 kg,y,24\n", byColumn("2"), "2 kg | 1 kg"},
		{"a.csv", ",,title\n0,a,Rice 2 kg\n1,b,Tea 1 kg\n", byColumn("3"), "Rice 2 kg | Tea 1 kg"},
		{"a.csv", ",,,,Ware\n0,a,x,y,Rice\n1,b,x,y,Tea\n", byColumn("Ware"), "Rice | Tea"},
		{"a.csv", "id,title\n1,Rice 2 kg,0\n2,Tea 1 kg,0\n3,Oats 3 kg,0", byColumn("2"), "Rice 2 kg | Tea 1 kg | Oats 3 kg"},
		{"a.csv", "id,title\n1,a;title\n2,title\n", byColumn("title"), "a;title | title"},
		{"a.csv", "Listing\nRice 2 kg\nTea 1 kg", ReadOptions{}, "Rice 2 kg | Tea 1 kg"},
		{"a.csv", "Masse\n2 kg\n1 kg", byColumn("Masse"), "2 kg | 1 kg"},
		{"a.csv", "Masse\n2\n1", ReadOptions{}, "2 | 1"},
		{"a.csv", "masse_netto\n2 kg\n1 kg", ReadOptions{}, "2 kg | 1 kg"},
		{"a.csv", "Ingredients\n2 cups flour\n3 eggs", ReadOptions{}, "2 cups flour | 3 eggs"},
		{"a.csv", "Salt\n2 cups flour\n3 eggs", ReadOptions{AnyColumn: true}, "Salt | 2 cups flour | 3 eggs"},
		{"a.csv", "Stock list\nweight\n2 kg\n1 kg", ReadOptions{}, "2 kg | 1 kg"},
		{"a.csv", "Stock list\n\nMasse\n2 kg\n1 kg", ReadOptions{}, "2 kg | 1 kg"},
		{"a.csv", "Stock list,spring\n\nid,title\n1,Rice\n", byColumn("title"), "Rice"},
		{"a.csv", "# by,us\n# on,Monday\nid,title\n1,Rice\n", byColumn("title"), "Rice"},
		{"a.csv", "# by: us\n# on: 4 March\ntitle\nRice\n", ReadOptions{}, "Rice"},
		{"a.csv", "Rice 2 kg\nTea 1 kg", ReadOptions{HeaderRow: -1}, "Rice 2 kg | Tea 1 kg"},
		{"a.csv", "Rice 2 kg\nTea 1 kg", ReadOptions{AnyColumn: true}, "Rice 2 kg | Tea 1 kg"},
		{"a.csv", "Inventory\nNet weight\n2 kg\n1 kg", ReadOptions{}, "2 kg | 1 kg"},
		{"a.csv", "Brand name\nAcme Tools\nNile", ReadOptions{}, "Acme Tools | Nile"},
		{"a.csv", "Home page\nhttps://a.example\nhttps://b.example", ReadOptions{}, "https://a.example | https://b.example"},
		{"a.csv", ",0\n0,Rice 2 kg\n1,Tea\n", byColumn("2"), "Rice 2 kg | Tea"},
		{"a.csv", "product,2019,2020\nRice,1,2\nTea,3,4\n", byColumn("1"), "Rice | Tea"},
		{"a.csv", "What we sell,How many\nRice,1\nTea,3\n", byColumn("1"), "Rice | Tea"},
		{"a.csv", "species,island\nAdelie,Dream\nGentoo,Biscoe\n", byColumn("1"), "Adelie | Gentoo"},
		{"a.csv", strings.Repeat("note\n", 150) + "a,b\n1,2\n", ReadOptions{HeaderRow: 151, Column: "b"}, "2"},
	})
	checkRefusals(t, []reading{
		{"a.csv", "Rice 2 kg\nTea 1 kg", ReadOptions{}, "header-row: --no-header"},
		{"a.csv", "Basmati rice\nTea 1 kg\nOats 2 kg", ReadOptions{}, "header-row: --no-header"},
		{"a.csv", "Salt to taste\n2 cups flour\n3 eggs", ReadOptions{}, "header-row: --no-header"},
		{"a.csv", "Salt\n2 cups flour\n3 eggs", ReadOptions{}, "header-row: --no-header"},
		{"a.csv", "salt\nRice 2 kg\nTea 1 kg", byColumn("1"), "header-row: --no-header"},
		{"a.xlsx", workbook(t, "S", [][]any{{"Salt"}, {"Rice 2 kg"}, {"Tea 1 kg"}}), ReadOptions{}, "header-row: --no-header"},
		{"a.csv", "Fishing line\nRope 2 kg\nSteel hook", ReadOptions{}, "header-row: --no-header"},
		{"a.csv", "Mexico City,Mexico\nParis,France\nRome,Italy", byColumn("1"), "header-row: --no-header"},
		{"a.csv", "iPhone\nGalaxy\nPixel", ReadOptions{}, "header-row: --no-header"},
		{"a.csv", "M8\nBolt 2 kg\nNut 3 kg", ReadOptions{}, "header-row: --no-header"},
		{"a.csv", "-\n1 kg\n2 kg", ReadOptions{}, "header-row: --no-header"},
		{"a.csv", "unknown\n1 kg\n2 kg", ReadOptions{}, "header-row: --no-header"},
		{"a.csv", "n/a\n1 kg\n2 kg", ReadOptions{}, "header-row: --no-header"},
		{"a.tsv", "A1\tRice\nB2\tTea\n", byColumn("2"), "header-row: --no-header"},
		{"a.csv", "id,name\n1,Rice\n2,title\n3,Oats", byColumn("title"), `column: no column "title"`},
		{"a.csv", "Nr,Ware\n1,Rice\n\nx,title\n3,Oats", byColumn("title"), "column: add --header-row 4"},
		{"a.csv", "Nr,Ware\ntitle,\n3,Oats\n4,Tea", byColumn("title"), `column: no column "title"`},
		{"a.csv", "name\ntitle\nOats", byColumn("title"), `column: no column "title"`},
		{"a.csv", "a,b\n\n1,2\n", ReadOptions{HeaderRow: 2}, "header-row: line 2 is empty"},
	})
}

func TestFirstRowsThatCannotBeSampledHideNoOthers(t *testing.T) {
	bare, long := ReadOptions{HeaderRow: -1, Column: "1"}, strings.Repeat("a\n", chunkBytes)
	short := bare
	short.MaxRowBytes = 9
	for content, want := range map[string][]string{
		`"` + long + "\",x\nb,y\n":                        {long, "b"},
		strings.Repeat("\n", chunkBytes+1) + "a,x\nb,y\n": {"a", "b"},
	} {
		_, rows, err := readAll("a.csv", strings.NewReader(content), bare)
		if got := textsOf(rows); err != nil || !cmp.Equal(got, want) {
			t.Errorf("%.20q: got %.20q, %v", content, got, err)
		}
	}
	checkReadings(t, []reading{
		{"a.csv", "aaaaaaaaaa\naaaaaaaaaa\n", short, "<limit> | <limit>"},
		{"a.csv", "aaaaaaaaaa\tx\naaaaaaaaaa\tx\nb\ty\n", short, "<limit> | <limit> | b"},
	})
	checkRefusals(t, []reading{{"a.csv", "\"a\nb\n", bare, ": line 1: a double quote is never closed"}})
}

func TestAPreviewKeepsAHeaderThatHasAGap(t *testing.T) {
	columns, rows, err := readAll("a.csv", strings.NewReader("title,weight,,shelf_life\nRice,2 kg,x,12\nTea,1 kg,y,24\n"), ReadOptions{AnyColumn: true})
	if diff := cmp.Diff([]string{"title", "weight", "column_3", "shelf_life"}, columns); err != nil || diff != "" || len(rows) != 2 {
		t.Errorf("%d rows, %v\n%s", len(rows), err, diff)
	}
}

func TestNoRowIsSplitWrongly(t *testing.T) {
	checkReadings(t, []reading{
		{"a.csv", "id;Gewicht, netto\n1;2,5 kg\n2;1,5 kg", byColumn("2"), "2,5 kg | 1,5 kg"},
		{"a.csv", "id;Gewicht,netto\n1;2,5 kg\n2;1,5 kg", byColumn("2"), "2,5 kg | 1,5 kg"},
		{"a.csv", "Weight, net\n2,5 kg\n1,5 kg", ReadOptions{}, "2,5 kg | 1,5 kg"},
		{"a.csv", "1;2,5 kg\n2;1,5 kg", ReadOptions{HeaderRow: -1, Column: "2"}, "2,5 kg | 1,5 kg"},
		{"a.csv", "Rice 2,5 kg\nTea 1,5 kg", ReadOptions{HeaderRow: -1}, "Rice 2,5 kg | Tea 1,5 kg"},
		{"a.csv", "Rice 2,5 kg\nTea 1,5 kg", ReadOptions{AnyColumn: true}, "Rice 2,5 kg | Tea 1,5 kg"},
		{"a.csv", "1,5 kg\n2,7 kg", ReadOptions{HeaderRow: -1, Column: "2"}, "5 kg | 7 kg"},
		{"a.csv", "id,title,price\n1,Rice 2,5 kg,3\n2,Tea 1 kg,4", byColumn("title"), "<error> | Tea 1 kg"},
		{"a.csv", "id,title,price\n0,Tea 1 kg,4\n1,Rice 2,5 kg,", byColumn("title"), "Tea 1 kg | <error>"},
		{"a.csv", "id,title,price\n1,Rice 2,5 kg,3\n2,Tea 1,5 kg,4", byColumn("title"), "<error> | <error>"},
		{"a.csv", "title,weight\nRice, white,2 kg\nTea, green,1 kg", byColumn("weight"), "<error> | <error>"},
	})
	checkRefusals(t, []reading{
		{"a.csv", "2,5 kg\n1,5 kg", ReadOptions{HeaderRow: -1, Column: "1"}, "delimiter: --delimiter none"},
		{"a.csv", "id,tags|more\n1,a|2 kg\n2,b|1 kg", byColumn("2"), "delimiter: '|' and ','"},
	})
}

func TestStrayQuotesJoinNoRows(t *testing.T) {
	checkReadings(t, []reading{
		{"a.tsv", "id\ttext\n1\t\"Big box\n2\tRice\n3\tPipe 12\"\n4\tTea", ReadOptions{}, `"Big box | Rice | Pipe 12" | Tea`},
		{"a.csv", "id,text\n1,\"Big box\n2,Rice\n3,Pipe 12\"\n4,Tea", ReadOptions{}, `"Big box | Rice | Pipe 12" | Tea`},
		{"a.tsv", "text\tn\nRice\t1\n\"\t2\nTea\t3\n\"\t4\n\"\t5", ReadOptions{}, `Rice | " | Tea | " | "`},
		{"a.csv", "id,text\n1,Rice\n2,\"\n3,Tea\n4,\"\n", ReadOptions{}, `Rice | " | Tea | "`},
		{"a.tsv", "id\ttext\tn\n1\t\"Big box\t5\n2\tRice\n3\tPipe 12\"\t6\n", ReadOptions{}, `"Big box | Rice | Pipe 12"`},
		{"a.tsv", "text\n\"Big box\nRice\nPipe 12\"\n\"Main Street\nSpringfield 12345\"", ReadOptions{}, "\"Big box | Rice | Pipe 12\" | Main Street\nSpringfield 12345"},
		{"a.tsv", "a\ttext\tb\n\"\tRice\t\"\n", ReadOptions{}, "Rice"},
		{"a.tsv", "text\nRice\n\"\nTea\n\"\n\"Big box\nOats\n", ReadOptions{}, `Rice | " | Tea | " | "Big box | Oats`},
		{"a.csv", "id,text\n1,\"Tea\n2,\"Rice\"\n3,\"Oats\n4,Salt\n", ReadOptions{}, "<error> | Rice | <error> | Salt"},

		{"a.tsv", "id\ttext\n1\t\"Rice\n2 kg\"\n2\t\"Failure\n\tat a\n\tat b\"\n", ReadOptions{}, "Rice\n2 kg | Failure\n\tat a\n\tat b"},
		{"a.csv", "id,text\n1,\"Main Street\nSpringfield,12345\"\n", ReadOptions{}, "Main Street\nSpringfield,12345"},
		{"a.tsv", "id\ttext\n1\t\"Sizes\nsmall\tlarge\"\n", ReadOptions{}, "Sizes\nsmall\tlarge"},
		{"a.csv", "id,text\n1,\"Rice\nwhite, size 12\"\n", ReadOptions{}, "Rice\nwhite, size 12"},
	})
	checkRefusals(t, []reading{
		{"a.csv", "id,text\n1,Tea\n2,\"Rice 2 kg", ReadOptions{}, ": line 3: a double quote is never closed"},
		{"a.csv", "id,text\n1,\"Tea, 1 kg\nRice, 2 kg\n", ReadOptions{}, ": line 2: a double quote is never closed"},
		{"a.csv", "text\n\"Tea 1 kg\nRice 2 kg\n", ReadOptions{}, ": line 2: a double quote is never closed"},
		{"a.tsv", "id\ttext\n1\t\"Rice 2 kg", ReadOptions{}, ": line 2: a double quote is never closed"},
	})
}

func TestOurOwnCSVReadsBack(t *testing.T) {
	const content = "text\n'=1+1\n'-5 °C\n\"\"\n'tis\n"
	checkReadings(t, []reading{
		{"a.csv", content, ReadOptions{}, "=1+1 | -5 °C |  | 'tis"},
		{"a.csv", content, ReadOptions{RawCSV: true}, "'=1+1 | '-5 °C |  | 'tis"},
	})
}

func TestBytesThatDoNotFitSpoilOneRow(t *testing.T) {
	const content = "id,text\n1,\"a\nM\xB9ka\"\n2,b\n"
	checkReadings(t, []reading{
		{"a.csv", content, ReadOptions{}, "<error> | b"},
		{"a.csv", content, ReadOptions{Encoding: "windows-1250"}, "a\nMąka | b"},
		{"a.jsonl", "{\"text\":\"M\xB9ka\"}\n\"b\"", ReadOptions{}, "<error> | b"},
		{"a.txt", "\x82\xA0\n\x82\n", ReadOptions{Encoding: "shift_jis"}, "あ | <error>"},
	})
	_, rows, _ := readAll("a.csv", strings.NewReader(content), ReadOptions{})
	if got := rows[0].Message; !strings.Contains(got, "line 3 ") || !strings.Contains(got, "--encoding") {
		t.Errorf("got %q", got)
	}
}

func TestSeveralColumnsAreRead(t *testing.T) {
	for name, content := range map[string]string{"a.csv": "a,b,c\nx,y,z\n", "a.jsonl": `{"a":"x","b":"y","c":"z"}`} {
		_, rows, err := readAll(name, strings.NewReader(content), ReadOptions{Column: "c", MoreColumns: []string{"a", "2"}})
		if err != nil || len(rows) != 1 || rows[0].Text != "z" || strings.Join(rows[0].More, " ") != "x y" {
			t.Errorf("%s: got %+v, %v", name, rows, err)
		}
	}
	checkRefusals(t, []reading{
		{"a.csv", "a,b\n1,2\n", ReadOptions{Column: "a", MoreColumns: []string{"1"}}, "column: chosen twice"},
		{"a.csv", "a,b\n1,2\n", ReadOptions{Column: "a", MoreColumns: []string{"c"}}, `column: no column "c"`},
	})
}

func FuzzTSV(f *testing.F) {
	f.Add("\x80d\n\t+\x80\tt\t\n", uint8(0))
	fuzzReader(f, "a.tsv", "id\ttext\n1\t\"a\n2\t\"\n\t3\"\t\n", "text\n\"\n\"")
}
