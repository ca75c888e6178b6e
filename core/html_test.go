package core_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/espalier-ide/espalier/core"
)

// TestFilmsOfARealTable holds a grammar's matches to what an independent HTML parser finds in the table's cells.
func TestFilmsOfARealTable(t *testing.T) {
	page, err := os.ReadFile("../../shared/data/html/List_of_films_featuring_time_loops.html")
	if err != nil {
		t.Skipf("the public data is not beside the repository: %v", err)
	}
	g, err := core.Compile(t.Context(), core.Text("films.esp", `
@input html
@mode search
[Row]  = [Film] [Break] [Year] => Film + " / " + string(Year)
[Film] = [*]+ @if(within("th"))
[Year] = [Integer] @if(within("td") && Integer > 1880)
`), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, m := range g.Parse(t.Context(), string(page), core.ParseOptions{}).Matches {
		got = append(got, fmt.Sprint(m.Value))
	}
	if want := filmsByCells(t, string(page)); len(want) < 70 || !slices.Equal(got, want) {
		t.Errorf("got %d: %q\nwant %d: %q", len(got), got, len(want), want)
	}
}

// filmsByCells joins the first two cells of each body row of a page's first table.
func filmsByCells(t *testing.T, page string) (films []string) {
	document, err := html.Parse(strings.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	for body := range document.Descendants() {
		if body.Data != "tbody" {
			continue
		}
		for row := range body.ChildNodes() {
			var cells []string
			for cell := range row.ChildNodes() {
				if cell.Type == html.ElementNode {
					cells = append(cells, textOfNode(cell))
				}
			}
			if len(cells) >= 2 {
				films = append(films, cells[0]+" / "+cells[1])
			}
		}
		break
	}
	return films
}

func textOfNode(n *html.Node) string {
	var text strings.Builder
	for d := range n.Descendants() {
		if d.Type == html.TextNode {
			text.WriteString(d.Data)
		}
	}
	return strings.Join(strings.Fields(text.String()), " ")
}
