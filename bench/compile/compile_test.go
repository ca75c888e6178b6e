// Package compile_test measures what the editor does on each keystroke.
package compile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

// rules returns 200 rules with operators, labels, validators and values, over std/date.
func rules() string {
	var source strings.Builder
	source.WriteString("@mode search\n@import std/date\n[Event] = [Kind0] on [DateTime] => {kind: Kind0, date: DateTime}\n")
	for i := range 50 {
		if i > 0 {
			fmt.Fprintf(&source, "[Event] = [kind:Kind%d] (on | in)? [DateTime] => {kind: kind, date: DateTime, n: %[1]d}\n", i)
		}
		word := string(rune('a'+i%26)) + string(rune('a'+i/26))
		fmt.Fprintf(&source, "[Kind%d] = open%s | open%[2]sed | \"re open%[2]s\" => %[2]q\n", i, word)
		fmt.Fprintf(&source, "| [Size%d] shut%s+ @if(Size%[1]d < %[1]d00)\n[Size%[1]d] = [Integer] ~ x%[2]s => Integer * %[1]d\n", i, word)
	}
	return source.String()
}

// BenchmarkKeystroke compiles a grammar in which a literal and an expression are new each time.
func BenchmarkKeystroke(b *testing.B) {
	source, opts := rules(), core.Options{Cache: core.NewCache()}
	compile := func(i int) {
		edited := fmt.Sprintf("%s[Kind0] = typed%d => len(text) + %[2]d\n", source, i)
		if _, err := core.Compile(b.Context(), core.Text("events.esp", edited), opts); err != nil {
			b.Fatal(err)
		}
	}
	compile(0)
	for i := 1; b.Loop(); i++ {
		compile(i)
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N), "ms/op")
}
