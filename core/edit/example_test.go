package edit_test

import (
	"context"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/edit"
)

func ExampleDocument() {
	const source = "[Weight] = [Decimal] [Unti]\n[Unit] = kg | lb"
	d, err := edit.Open("weight.esp", source, core.Options{})
	if err != nil {
		panic(err)
	}
	fixes, err := d.Fixes(context.Background())
	if err != nil {
		panic(err)
	}
	fmt.Println(fixes[0].Title)
	fmt.Println(edit.Apply(source, fixes[0].Edits))
	// Output:
	// Change to [Unit]
	// [Weight] = [Decimal] [Unit]
	// [Unit] = kg | lb
}
