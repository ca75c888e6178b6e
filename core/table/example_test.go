package table_test

import (
	"context"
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
