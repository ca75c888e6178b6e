package suggest_test

import (
	"context"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/suggest"
)

func ExampleRun() {
	source := core.Text("weight.esp", "[Weight] = [Decimal] [Unit]\n[Unit] = kg")
	groups, err := suggest.Run(context.Background(), source, []string{"2 kg", "5 oz", "12 oz"}, suggest.Options{})
	if err != nil {
		panic(err)
	}
	best := groups[0].Suggestions[0]
	_, edited := best.Texts()
	fmt.Println(best.Title, "matches", best.Fixes, "more")
	fmt.Println(edited)
	// Output:
	// add `oz` to [Unit] matches 2 more
	// [Weight] = [Decimal] [Unit]
	// [Unit] = kg | oz
}
