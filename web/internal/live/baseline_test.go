package live_test

import (
	"testing"

	"github.com/espalier-ide/espalier/web"
)

func TestTheBaselineIgnoresWordingAndTheOrderOfKeys(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", "[S] = [Integer] => {a: int(1/Integer), b: 1}")
	s.do(caller{}, "POST /api/v1/grammars/shop/versions", object{})
	s.setCorpus(caller{}, "shop", "text\n0\n1\nnew\n")
	c := s.dial(caller{}, id, "page")
	c.show(1, "[S] = new\n[S] = [Integer] => {b: 1, a: int(1/Integer)}", "corpus")
	stats := c.await("stats", has("total", 3.0), finished, has("gained", 1.0)) // the baseline has reached the last row
	if stats["changed"] != 0.0 || stats["lost"] != 0.0 || stats["limit"] != 1.0 {
		t.Errorf("got %v", stats)
	}
}
