package live_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web"
)

// exportCorpus returns the lines of a CSV export, with its header, of the corpus's rows that hold a text.
func (s *site) exportCorpus(who caller, id int64, search string) [][]string {
	s.t.Helper()
	c := s.dial(who, id, "page")
	c.send("source", object{"revision": 1, "text": weights})
	c.send("watch", object{"data": "corpus", "count": 5, "search": search})
	c.await("stats", has("data", "corpus"), finished, func(stats object) bool { return stats["total"] != 0.0 })
	result, failure := c.ask("export", object{"format": "csv", "filtered": true})
	if failure != "" {
		s.t.Fatal(failure)
	}
	_, file := s.try(who, "GET /editor/downloads/"+result.(object)["token"].(string), "")
	return must(csv.NewReader(strings.NewReader(strings.TrimPrefix(file, "\ufeff"))).ReadAll())
}

func (s *site) corpusTexts(id int64) (texts []string) {
	s.t.Helper()
	c, err := s.library.Corpus(s.t.Context(), id)
	if errors.Is(err, store.ErrNotFound) {
		return nil
	} else if err == nil {
		err = s.library.CorpusSource(id, c)(s.t.Context(), func(row corpus.Row) { texts = append(texts, row.Text) })
	}
	if err != nil {
		s.t.Fatal(err)
	}
	return texts
}

// workbook makes an XLSX file with a sheet for each table.
func workbook(t *testing.T, tables ...[][]any) string {
	book := excelize.NewFile()
	for i, rows := range tables {
		name := fmt.Sprint("Sheet", i+1)
		must(book.NewSheet(name))
		for r, row := range rows {
			if err := book.SetSheetRow(name, fmt.Sprint("A", r+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	return must(book.WriteToBuffer()).String()
}

var twoSheets = [][][]any{
	{{"id", "title"}, {1, "Rice 2 kg"}, {2, "Tea 1 kg"}},
	{{"Prices in February"}, {}, {"title", "id"}, {"Oats 3 kg", 3}},
}

func TestWorkbookGivesOneSheetOrAll(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", weights)
	const corpus = "/editor/grammars/shop/corpus"
	file := s.do(caller{}, "POST "+corpus+"/files?filename=months.xlsx", workbook(t, twoSheets...))["file"]
	for sheet, want := range map[string][]string{"": {"Rice 2 kg", "Tea 1 kg", "Oats 3 kg"}, "Sheet2": {"Oats 3 kg"}} {
		reading := s.do(caller{}, "POST "+corpus+"/glimpse", object{"file": file, "sheet": sheet})["reading"].(object)
		reading["file"], reading["column"] = file, "title"
		s.do(caller{}, "PUT "+corpus, reading)
		if got := s.corpusTexts(id); !slices.Equal(got, want) {
			t.Errorf("sheet %q gives %q, want %q", sheet, got, want)
		}
		if got := s.exportCorpus(caller{}, id, "oats"); len(got) != 2 || got[1][slices.Index(got[0], "id")] != "3" {
			t.Errorf("sheet %q exports %q", sheet, got)
		}
	}
}

// Each corpus is stored with the texts that schema 1's reader gave, and today's would not.
func TestUnsettledCorpusKeepsItsRows(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	for i, c := range []struct {
		name, content, column string
		texts                 []string
	}{
		{"lost.csv", "title,weight,,id\nRice 2 kg,2,x,1\nTea 1 kg,1,y,2\nOats 3 kg,3,z,3\n", "Rice 2 kg", []string{"Tea 1 kg", "Oats 3 kg"}},
		{"bare.csv", "Rice 2 kg,1\nTea 1 kg,2\nOats 3 kg,3\n", "Rice 2 kg", []string{"Tea 1 kg", "Oats 3 kg"}},
		{"unnamed.csv", "id,title\n1,Rice 2 kg,Rye 5 kg\n2,Tea 1 kg,Tea 1 kg\n3,Oats 3 kg,Oats 3 kg\n", "Rye 5 kg", []string{"Tea 1 kg", "Oats 3 kg"}},
		{"word.csv", "Ware\nRice 2 kg\nTea 1 kg\nOats 3 kg\n", "", []string{"Rice 2 kg", "Tea 1 kg", "Oats 3 kg"}},
		{"months.xlsx", workbook(t, twoSheets...), "title", []string{"Rice 2 kg", "Tea 1 kg"}},
	} {
		id := s.put(caller{}, fmt.Sprint("shop", i), weights)
		old := store.Corpus{File: must(s.library.AddCorpusFile(t.Context(), id, c.name, strings.NewReader(c.content))), Reading: store.Reading{Column: c.column}}
		if err := s.library.SetCorpus(t.Context(), id, old, store.CorpusRows{Texts: c.texts}); err != nil {
			t.Fatal(err)
		}
		if got := s.exportCorpus(caller{}, id, "tea"); len(got) != 2 || !slices.Contains(got[1], "Tea 1 kg") || c.column != "" && !slices.Contains(got[1], "2") {
			t.Errorf("%s exports %q", c.name, got)
		}
		if got := s.corpusTexts(id); !slices.Equal(got, c.texts) || must(s.library.Corpus(t.Context(), id)).Format == "" {
			t.Errorf("%s now has %q, read as %+v", c.name, got, must(s.library.Corpus(t.Context(), id)))
		}
	}
}

func TestReleasedCorporaExport(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "library.db")
	if err := os.WriteFile(path, must(os.ReadFile("../../../testdata/released/library-c180171.db")), 0o600); err != nil {
		t.Fatal(err)
	}
	s := openSite(t, path, web.Config{Team: true})
	exported := 0
	for _, user := range must(s.library.Users(t.Context())) {
		who := caller{token: must(s.library.NewToken(t.Context(), user.ID, "export")).Value}
		for _, item := range must(s.library.Grammars(t.Context(), store.Actor{ID: user.ID}, "")) {
			corpus, err := s.library.Corpus(t.Context(), item.ID)
			if errors.Is(err, store.ErrNotFound) || item.Role != store.Owner {
				continue
			}
			texts := s.corpusTexts(item.ID)
			var file bytes.Buffer
			must(file.ReadFrom(new(must(s.library.CorpusFile(t.Context(), item.ID, corpus.File)))))
			lines := s.exportCorpus(who, item.ID, "")
			column := max(0, slices.Index(lines[0], corpus.Column))
			var got []string
			for _, line := range lines[1:] {
				got = append(got, line[column])
				beside := func(source string) bool {
					return strings.Contains(source, line[0]) && strings.Contains(source, line[column])
				}
				if column > 0 && !slices.ContainsFunc(strings.Split(file.String(), "\n"), beside) {
					t.Errorf("%s has no row like %q", corpus.Name, line)
				}
			}
			if exported++; !slices.Equal(got, texts) {
				t.Errorf("%s exports %q, want %q", corpus.Name, got, texts)
			}
		}
	}
	if exported != 4 {
		t.Errorf("%d corpora were exported, want 4", exported)
	}
}

// Each value occurs twice, far apart, so that two workers meet it.
func TestFrequentValuesHaveAllTheirRows(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", weights)
	var file strings.Builder
	for i := range 40_000 {
		fmt.Fprintf(&file, "%d kg\n", i%20_000+1)
	}
	s.setCorpus(caller{}, "shop", "text\n"+file.String())
	c := s.dial(caller{}, id, "page")
	c.show(1, weights, "corpus")
	c.await("stats", has("done", 40_000.0))
	columns, _ := c.ask("values", object{"columns": []string{"Decimal"}})
	numbers := columns.([]any)[0].(object)
	if numbers["distinct"] != 5000.0 || numbers["partial"] != true {
		t.Errorf("%v values are counted, want the first 5000", numbers["distinct"])
	}
	for _, value := range numbers["values"].([]any) {
		if value.(object)["rows"] != 2.0 {
			t.Errorf("%v, want 2 rows", value)
		}
	}

	filter := object{"set": true, "column": "Decimal", "value": "19999"} // too late to be counted
	c.send("watch", object{"serial": 2, "data": "corpus", "count": 5, "selected": -1, "value": filter})
	rows := c.await("rows", has("serial", 2.0), has("total", 2.0))["rows"].([]any)
	if rows[0].(object)["index"] != 19_998.0 || rows[1].(object)["index"] != 39_998.0 {
		t.Errorf("the rows with 19999 are %v", rows)
	}
	filter["value"] = "19998"
	c.send("watch", object{"serial": 3, "data": "corpus", "count": 5, "selected": -1, "value": filter})
	if exported := c.must("export", object{"format": "csv", "filtered": true}); exported["rows"] != 2.0 {
		t.Errorf("the export of the rows with 19998 is %v", exported)
	}
}

func TestSuggestionsLeaveOutRowsThatCouldNotBeRead(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", weights)
	s.do(caller{}, "PUT /api/v1/grammars/shop/corpus?filename=rows.csv&column=text&now_column=sent", "text,sent\n1 gms,2025-01-01\n2 gms,soon\n")
	c := s.dial(caller{}, id, "page")
	c.show(1, weights, "corpus")
	c.await("stats", has("unmatched", 1.0), has("limit", 1.0))
	if groups, failure := c.ask("suggest", object{}); failure != "" || groups.([]any)[0].(object)["rows"] != 1.0 {
		t.Errorf("the groups are %v %s", groups, failure)
	}
}
