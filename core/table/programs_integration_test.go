//go:build integration

package table

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// require skips a test unless a command succeeds. In CI it fails instead.
func require(t *testing.T, what string, command ...string) {
	t.Helper()
	if exec.CommandContext(t.Context(), command[0], command[1:]...).Run() == nil {
		return
	}
	if os.Getenv("CI") != "" {
		t.Fatal(what, "is not installed")
	}
	t.Skip(what, "is not installed")
}

func execute(t *testing.T, command ...string) string {
	t.Helper()
	said, err := exec.CommandContext(t.Context(), command[0], command[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%q: %v: %s", command, err, said)
	}
	return string(said)
}

func saved(t *testing.T, folder, name, content string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	noFault(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func contentOf(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	noFault(t, err)
	return string(content)
}

func TestLibreOffice(t *testing.T) {
	require(t, "LibreOffice", "soffice", "--version")
	profile := "-env:UserInstallation=file://" + filepath.ToSlash(t.TempDir())
	convert := func(t *testing.T, to string, arguments ...string) (folder string) {
		folder = t.TempDir()
		execute(t, append([]string{"soffice", profile, "--headless", "--convert-to", to, "--outdir", folder}, arguments...)...)
		return folder
	}
	const texts = "=1+1\n@SUM(A1)\n-2+3\n=HYPERLINK(\"a\")\n東京 2.5 kg\n"

	t.Run("its workbooks are read", func(t *testing.T) {
		folder := convert(t, "xlsx", "testdata/stock.fods")
		_, rows, err := readAll("a.xlsx", strings.NewReader(contentOf(t, folder, "stock.xlsx")), ReadOptions{Column: "amount"})
		noFault(t, err)
		same(t, []string{"1.25 kg", "1948-04-03", "-12.5", "12.5%", "2.5 kg", "<error>", "1,5 kg\nnet", "2 kg"}, textsOf(rows))
		same(t, "Feb", rows[len(rows)-1].Cells[2].Text)
	})

	t.Run("its CSV files are read", func(t *testing.T) {
		const semicolonsInUTF16 = "csv:Text - txt - csv (StarCalc):59,34,65535"
		for _, filter := range []string{"csv", semicolonsInUTF16} {
			content := contentOf(t, convert(t, filter, "testdata/stock.fods"), "stock.csv")
			_, rows, err := readAll("a.csv", strings.NewReader(content), ReadOptions{Column: "amount"})
			noFault(t, err)
			same(t, 7, len(rows))
			same(t, []string{"1,5 kg\nnet", `Tea "fine"; loose`}, []string{rows[6].Text, rows[6].Cells[0].Text})
		}
	})

	t.Run("it opens ours", func(t *testing.T) {
		book, spelled := spellingsBook(t)
		in := t.TempDir()
		folder := convert(t, "xlsx",
			saved(t, in, "texts.xlsx", written(t, weights, "a", texts+"a\x01_x0041_ b\n", Options{Format: "xlsx"})),
			saved(t, in, "typed.xlsx", written(t, weights, "a", book, Options{Format: "xlsx"})))
		lines := strings.Split(strings.TrimSpace(texts), "\n")

		rows := reread(t, contentOf(t, folder, "texts.xlsx"))
		same(t, append(lines, "a\x01_x0041_ b"), textsOf(rows))
		same(t, true, rows[4].Cells[2].isNumber())
		same(t, spelled, textsOf(reread(t, contentOf(t, folder, "typed.xlsx"))))

		const commasInUTF8 = "--infilter=CSV:44,34,76"
		folder = convert(t, "xlsx", commasInUTF8,
			saved(t, in, "guarded.csv", written(t, weights, "a", texts, Options{Format: "csv", BOM: true})),
			saved(t, in, "raw.csv", written(t, weights, "a", texts, Options{Format: "csv", RawCSV: true})))
		var shown []string
		for _, row := range reread(t, contentOf(t, folder, "guarded.xlsx")) {
			shown = append(shown, strings.TrimPrefix(row.Text, "'"))
		}
		same(t, lines, shown)
		same(t, "2", reread(t, contentOf(t, folder, "raw.xlsx"))[0].Text) // so it is the guard that keeps them text
	})
}

func TestPyarrow(t *testing.T) {
	require(t, "python3 with pyarrow", "python3", "-c", "import pyarrow.parquet")
	arrow := func(arguments ...string) string {
		return execute(t, append([]string{"python3", "testdata/arrow_peer.py"}, arguments...)...)
	}
	const (
		header = "text|small|unsigned|half|double|price|long|flag|day|clock|local|instant|bytes|nothing|no_day|labels|by_number|lists|part"
		filled = "Rice 2 kg|-8|18446744073709551615|1.5|1.125|10.50|-12345678901234567890.123456789|true|1948-04-03|14:30:00|" +
			`2020-04-03T14:30:00|2020-04-03T14:30:00Z|/wA=|||{"colour":"red","size":null}|{"1":["2020-04-03"]}|[[1,null],[],null]|{"z":"a","a":null}`
	)
	want := []string{header}
	for range 100 {
		want = append(want, filled, strings.Repeat("|", strings.Count(header, "|")))
	}
	folder := t.TempDir()
	arrow("write", folder)
	paths, err := filepath.Glob(filepath.Join(folder, "*.parquet"))
	noFault(t, err)
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".parquet")
		t.Run(name, func(t *testing.T) {
			same(t, want, tableOf(t, "a", contentOf(t, path), ReadOptions{}))
			saved(t, folder, name+".out", written(t, weights, "a", contentOf(t, path), Options{Format: "parquet"}))
		})
	}
	arrow("compare", folder)
	same(t, want[:1], tableOf(t, "a", contentOf(t, folder, "empty"), ReadOptions{}))
	same(t, "Rice 2 kg|2020-04-03T14:30:00Z", tableOf(t, "a", contentOf(t, folder, "int96"), ReadOptions{})[1])

	book := formattedBook(t, formatted{43924.5, 22})
	same(t, "text timestamp[us] 2020-04-03 12:00:00\nstatus string no_match\n",
		arrow("show", saved(t, folder, "book", written(t, weights, "a", book, Options{Format: "parquet", Select: []string{"text", "status"}}))))
	same(t, "unit list<element: string> ['kg', 'lb']\nUnit_2 list<element: string> ['kg', 'lb']\n",
		arrow("show", saved(t, folder, "lists", written(t, weights, "a", "2 kg 3 lbs", Options{Format: "parquet", Select: []string{"unit", "Unit"}}))))
}
