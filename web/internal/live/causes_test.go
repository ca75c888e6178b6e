package live_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/web"
)

const attachments = `[S] = [V] [NP]
[S] = [V] [NP] [PP]
[NP] = [N] | [NP] [PP]
[PP] = with [NP]
[V] = saw
[N] = men | stars | lenses
`

func TestAmbiguousRowsAreGroupedByCause(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "english", attachments)
	s.setCorpus(caller{}, "english", "text\nsaw men\nsaw stars with lenses\nsaw men with men\nsaw men with lenses with stars\nnothing\n")
	c := s.dial(caller{}, id, "page")
	causes := func(revision int, source string) (found []string, group string) {
		c.show(revision, source, "corpus")
		c.await("stats", has("revision", float64(revision)), has("done", 5.0), finished)
		reply, failure := c.ask("causes", nil)
		if failure != "" {
			t.Fatal(failure)
		}
		for _, cause := range reply.(object)["causes"].([]any) {
			cause := cause.(object)
			group = cause["group"].(string)
			found = append(found, fmt.Sprintf("%v in %v rows, as %v: %v<%v>%v", cause["ways"], cause["rows"], cause["example"], cause["before"], cause["piece"], cause["after"]))
		}
		return append(found, fmt.Sprint(reply.(object)["examined"], " of ", reply.(object)["ambiguous"])), group
	}
	found, group := causes(1, attachments)
	want := "[map[file:english line:1 rule:[S] = [V] [NP]] map[file:english line:2 rule:[S] = [V] [NP] [PP]]] in 2 rows, as 2: <saw men with men>\n" +
		"[map[file:english line:2 rule:[S] = [V] [NP] [PP]]] in 1 rows, as 3: <saw men with lenses with stars>\n3 of 3"
	if got := strings.Join(found, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if _, later := causes(2, "# A line more.\n"+attachments); later != group {
		t.Errorf("a line above changed a group's name from %s to %s", group, later)
	}
	c.send("watch", object{"serial": 9, "data": "corpus", "filter": "all", "group": group, "count": 5})
	if rows := c.await("rows", has("serial", 9.0)); rows["total"] != 1.0 || rows["rows"].([]any)[0].(object)["index"] != 3.0 {
		t.Errorf("the group lists %v", rows)
	}
}

func TestOnlyTheCommonestCausesAreListed(t *testing.T) {
	t.Parallel()
	source, file := "[A] = [*]+\n[S] = [A]\n@root S\n", "text\n"
	for i := range 101 {
		source, file = source+fmt.Sprintf("[S] = w%d\n", i), file+fmt.Sprintf("w%d\n", i)
	}
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "words", source)
	s.setCorpus(caller{}, "words", file)
	c := s.dial(caller{}, id, "page")
	c.show(1, source, "corpus")
	c.await("stats", has("done", 101.0), finished)
	reply, _ := c.ask("causes", nil)
	if listed, total := len(reply.(object)["causes"].([]any)), reply.(object)["total"]; listed != 100 || total != 101.0 {
		t.Errorf("%d of %v causes", listed, total)
	}
}
