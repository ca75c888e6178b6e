package edit

import (
	"slices"
	"strings"
	"testing"
)

func TestExportsAndExamplesNameRules(t *testing.T) {
	const rules = "[Pack] = [Unit]\n[Unit] = kg\n"
	for _, line := range []string{"@export Pack Un", "@example [Un", "@reject [Un"} {
		got := must(open(t, rules+line).Complete(t.Context(), len(rules+line)))
		if !slices.ContainsFunc(got.Options, func(o Completion) bool { return o.Label == "Unit" }) {
			t.Errorf("%s: got %+v", line, got)
		}
	}
	for _, line := range []string{"@export Pack Unit", `@example [Unit] "kg"`} {
		tip := must(open(t, rules+line).Hover(t.Context(), len(rules)+strings.Index(line, "Unit")+1))
		if tip == nil || tip.Code != "[Unit] = kg" {
			t.Errorf("%s: got %+v", line, tip)
		}
	}
}
