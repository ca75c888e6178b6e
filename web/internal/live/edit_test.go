package live_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/web"
)

func TestTheEditingAidsFollowTheSourceAndItsImports(t *testing.T) {
	s := newSite(t, web.Config{Team: true})
	owner, editor := s.account("owner"), s.account("editor")
	publish := func(source string) {
		s.put(owner, "codes", source)
		s.do(owner, "POST /api/v1/grammars/codes/versions", object{})
	}
	publish("[Code] = first")
	s.do(owner, "PUT /api/v1/grammars/codes/access", object{"team_role": "viewer"})
	const source = "@import codes\n[S] = [Code]"
	page := s.dial(editor, s.put(editor, "mine", source), "page")
	hover := func(when, want string) {
		t.Helper()
		tip, failure := page.ask("edit", object{"action": "hover", "offset": len(source) - 2})
		if failure != "" || !strings.Contains(fmt.Sprint(tip), want) {
			t.Errorf("%s: got %v %q, want %q", when, tip, failure, want)
		}
	}
	page.show(1, source, "samples")
	page.await("compiled", has("revision", 1.0))
	hover("at first", "[Code] = first")

	publish("[Code] = second")
	page.await("compiled")
	hover("after a new version", "[Code] = second")

	s.do(owner, "PUT /api/v1/grammars/codes/access", object{"team_role": "none"})
	page.await("compiled", has("ok", false))
	hover("once the import is not shared", "<nil>")

	page.show(2, source+"\n[Code] = own", "samples")
	hover("after typing", "[Code] = own")

	if _, failure := page.ask("edit", object{"action": "dance"}); !strings.Contains(failure, "not an editing action") {
		t.Errorf("an unknown action: %q", failure)
	}
}
