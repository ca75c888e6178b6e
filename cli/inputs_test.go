package cli

import (
	"os"
	"testing"
)

func TestAFolderLeavesOutNoTable(t *testing.T) {
	inFolder(t, map[string]string{
		"k.esp": kilos, "in/_2024.txt": "1 kg", "in/cars": "BMW 2 kg", "in/_committed_17": "{}", "in/_started_17": "",
		"in/_SUCCESS": "", "in/_temporary/a.txt": "9 kg", "in/a.pdf": "%PDF-1.7", "in/a.gif": "GIF89a\x00",
	})
	expect(t, espalier(t, "", "run", "k.esp", "in"), exitOK, "2 rows, 2 matched", "a.pdf: skipped", "a.gif: skipped")

	if err := os.WriteFile("in/old.xls", []byte("\xD0\xCF\x11\xE0\x00"), 0o644); err != nil {
		t.Fatal(err)
	}
	expect(t, espalier(t, "", "run", "k.esp", "in"), exitUsage, "old.xls: this is an .xls workbook")
}

func TestASurplusCellStaysWithItsRow(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos, "a.csv": "title,id,shop\n1 kg,1,x\n", "b.csv": "id;title\n2;2 kg\n3;Rice; 3 kg\n"})
	expect(t, espalier(t, "", "run", "k.esp", "a.csv", "b.csv", "-c", "title", "-f", "csv"), exitRows, `"Rice; 3 kg",3,,b.csv,error`)
}

func TestReadingFlags(t *testing.T) {
	inFolder(t, map[string]string{
		"a.log":  "09:00 box\n  1 kg\n09:01 bag\n",
		"a.json": `{"old": [], "items": [{"p": {"w": 1.125}}]}`,
		"a.csv":  "Rice 2 kg\nTea 1 kg\n",
	})
	expect(t, espalier(t, "", "run", "std/weight", "a.log", "--record-start", `^\d\d:`), exitOK, "2 rows, 1 matched")
	expect(t, espalier(t, "", "run", "std/weight", "a.log", "--records", "file"), exitOK, "1 row, 1 matched")
	expect(t, espalier(t, "", "run", "std/number", "a.json", "--json-path", "items", "-c", "p.w", "--locale", "de"), exitOK, `"value":1.125,`)
	expect(t, espalier(t, "", "run", "std/weight", "a.csv"), exitUsage, "--no-header")
	expect(t, espalier(t, "", "run", "std/weight", "a.csv", "--no-header"), exitOK, "2 rows, 2 matched")
}
