package live_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/web"
)

func TestAnImportThatIsNoLongerSharedStopsAnswering(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{Team: true})
	owner, editor := s.account("owner"), s.account("editor")
	s.put(owner, "codes", `[Code] = a => "private value"`)
	s.do(owner, "POST /api/v1/grammars/codes/versions", object{})
	s.do(owner, "PUT /api/v1/grammars/codes/access", object{"team_role": "viewer"})
	const source = "@import codes\n[S] = [Code]"
	id := s.put(editor, "mine", source)
	s.do(editor, "POST /api/v1/grammars/mine/versions", object{}) // which is the baseline
	page := s.dial(editor, id, "page")
	page.show(1, source, "samples")
	tells := func(rows object) bool { return strings.Contains(fmt.Sprint(rows), "private value") }
	page.send("samples", object{"texts": []string{"a"}, "watch": object{"serial": 2, "count": 1}})
	page.await("rows", tells)

	s.do(owner, "PUT /api/v1/grammars/codes/access", object{"team_role": "none"})
	page.await("compiled", has("ok", false))
	page.send("samples", object{"texts": []string{"A"}, "watch": object{"serial": 3, "count": 1}})
	page.await("rows", has("serial", 3.0), func(rows object) bool { return !tells(rows) })
}
