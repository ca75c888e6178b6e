package live_test

import (
	"testing"

	"github.com/espalier-ide/espalier/web"
)

func TestThePageIsToldOfTheFastPath(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", weights)
	s.setCorpus(caller{}, "shop", "text\n1 kg\n2 lb\n1 kg\n1.500 kg\n") // the last depends on a locale
	c := s.dial(caller{}, id, "page")
	c.show(1, weights, "corpus")
	if obstacle := c.await("compiled", has("revision", 1.0))["obstacle"]; obstacle != nil {
		t.Errorf("the obstacle is %v", obstacle)
	}
	c.await("stats", has("total", 4.0), has("fast", 3.0), finished)

	c.send("source", object{"revision": 2, "text": weights + "[Unit] = [Unit]\n"})
	if obstacle, _ := c.await("compiled", has("revision", 2.0))["obstacle"].(object); obstacle["file"] != "shop" || obstacle["line"] != 6.0 || obstacle["reason"] == "" {
		t.Errorf("with a cycle, the obstacle is %v", obstacle)
	}
	c.await("stats", has("revision", 2.0), has("fast", 0.0), finished)
}
