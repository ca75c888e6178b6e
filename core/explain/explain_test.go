package explain_test

import (
	"encoding/json"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
)

// The command line and the API print a Failure as it is.
func TestAFailureAsJSON(t *testing.T) {
	g, err := core.Compile(t.Context(), core.Text("test.esp", "@mode search\n[W] = [N] [U]\n[N] = [Integer] @if(Integer > 0)\n[U] = g"), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	const want = `{"at":4,"expected":["[Integer]"],"partial":[{"name":"Integer","start":4,"end":5},{"name":"U","start":6,"end":7}],"refused":[{"name":"N","start":4,"end":5,"file":"test.esp","line":3,"validator":"Integer \u003e 0","values":{"Integer":0}}]}`
	f, err := explain.WhyNot(t.Context(), g, "net 0 g", core.ParseOptions{})
	if got, _ := json.Marshal(f); err != nil || string(got) != want {
		t.Errorf("got  %s, %v\nwant %s", got, err, want)
	}
}
