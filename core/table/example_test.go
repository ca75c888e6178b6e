package table_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
)

func ExampleRun() {
	ctx := context.Background()
	g, err := core.Compile(ctx, core.Text("kilos.esp", "@mode search\n[Kilos] = [Decimal] kg => Decimal"), core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	file := strings.NewReader("sku;Title\n1;Rice 2,5 kg\n2;Salt\n")
	rows, err := table.NewReader("items.csv", file, table.ReadOptions{Column: "title"})
	if err != nil {
		log.Fatal(err)
	}
	defer rows.Close()
	if _, err := table.Run(ctx, g, rows, os.Stdout, table.Options{Format: "csv"}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// sku,Title,status,value,Decimal
	// 1,"Rice 2,5 kg",match,2.5,2.5
	// 2,Salt,no_match,,
}

func ExampleScore() {
	ctx := context.Background()
	g, err := core.Compile(ctx, core.Text("kilos.esp", "@mode search\n[Kilos] = [Decimal] kg => Decimal"), core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	file := strings.NewReader("text,kilos\nRice 2.5 kg,2.50\nFlour 500 g,0.5\nSalt,\n")
	rows, err := table.NewReader("items.csv", file, table.ReadOptions{Expect: []table.Expect{{Field: "value", Column: "kilos"}}})
	if err != nil {
		log.Fatal(err)
	}
	defer rows.Close()
	score, err := table.Score(ctx, g, rows, core.ParseOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(score.RowsRight, "of", score.Rows, "rows; precision", score.Precision(), "recall", score.Recall())
	// Output: 2 of 3 rows; precision 100 recall 50
}
