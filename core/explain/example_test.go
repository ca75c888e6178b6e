package explain_test

import (
	"context"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
)

func ExampleWhyNot() {
	ctx := context.Background()
	source := core.Text("weight.esp", "[Weight] = [Decimal] (kg | lb)")
	g, err := core.Compile(ctx, source, core.Options{})
	if err != nil {
		panic(err)
	}
	failure, err := explain.WhyNot(ctx, g, "12.5 kilos", core.ParseOptions{})
	if err != nil {
		panic(err)
	}
	fmt.Println(failure.At, failure.Expected)
	// Output: 5 [kg lb]
}
