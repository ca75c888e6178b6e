package live_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/web"
)

func TestARenameKeepsToTheRolesAndIsAllOrNothing(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{Team: true})
	owner, mate := s.account("owner"), s.account("mate")
	const source = "[Id] = a"
	lex, query := s.put(owner, "lex", source), s.put(owner, "query", "@import lex@draft\r\n[Ids] = [Id] b\r\n")
	s.do(owner, "PUT /api/v1/grammars/lex/access", object{"team_role": "viewer"})
	theirs := s.put(mate, "theirs", "@import lex@draft\n[T] = [Id]")
	s.do(mate, "PUT /api/v1/grammars/theirs/access", object{"team_role": "viewer"})
	s.put(mate, "secret", "@import lex@draft\n[IdSecret] = [Id]")

	page := s.dial(owner, lex, "page")
	page.show(1, source, "samples")
	for action, want := range map[string]string{"references": "file:theirs", "symbols": "grammar:query"} {
		found, failure := page.ask("edit", object{"action": action, "offset": 2, "text": "Id"})
		if got := fmt.Sprint(found, failure); !strings.Contains(got, want) || strings.Contains(got, "ecret") {
			t.Errorf("%s gives %s", action, got)
		}
	}
	importing := s.dial(owner, query, "other")
	importing.show(1, "@import ", "samples")
	if found, _ := importing.ask("edit", object{"action": "complete", "offset": 8}); !strings.Contains(fmt.Sprint(found), "theirs@draft") || strings.Contains(fmt.Sprint(found), "ecret") {
		t.Errorf("an import is completed by %v", found)
	}
	rename := func(confirm any) (plan object, made bool) {
		t.Helper()
		answer, failure := page.ask("refactor", object{"action": "rename", "from": 2, "name": "Name", "confirm": confirm})
		if failure != "" {
			t.Fatal(failure)
		}
		return answer.(object)["plan"].(object), answer.(object)["made"] == true
	}
	plan, made := rename("")
	if risks := fmt.Sprint(plan["risks"]); made || !strings.Contains(risks, "theirs uses [Id]") || !strings.Contains(risks, "1 grammar that you cannot see") || strings.Contains(fmt.Sprint(plan), "ecret") {
		t.Errorf("the plan is %v", plan)
	}

	s.put(owner, "query", "@import lex@draft\r\n[Q] = [Id] c\r\n")
	plan, made = rename(plan["digest"])
	if made || s.draft(lex).Source != source {
		t.Fatal("a plan was made that had not been shown")
	}
	s.put(owner, "query", "# Typed meanwhile.\r\n@import lex@draft\r\n[Q] = [Id] c\r\n")
	_, made = rename(plan["digest"])
	got := s.draft(lex).Source + "\n" + s.draft(query).Source + s.draft(theirs).Source
	if want := "[Name] = a\n# Typed meanwhile.\r\n@import lex@draft\r\n[Q] = [Name] c\r\n@import lex@draft\n[T] = [Id]"; !made || got != want {
		t.Errorf("the drafts are %q", got)
	}
}

func TestLabelsFollowARenamedColumn(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	const source = "[Weight] = [Integer] [Unit]\n[Unit] = kg | lb"
	id := s.put(caller{}, "shop", source)
	s.setCorpus(caller{}, "shop", "text\n1 kg\n2 lb\n3 kg\n")
	page := s.dial(caller{}, id, "page")
	page.show(1, source, "corpus")
	page.await("stats", has("total", 3.0), has("revision", 1.0), finished)
	page.must("label", object{"index": 0, "revision": 1, "action": "confirm"})
	page.must("label", object{"index": 1, "action": "cell", "field": "Unit", "values": []string{"lb"}})
	page.await("stats", scored(2, 0, 1))

	rename := object{"action": "rename", "from": strings.Index(source, "Unit"), "name": "Measure"}
	answer := page.must("refactor", rename)
	if !strings.Contains(fmt.Sprint(answer), "In the labels of shop, Unit becomes Measure") || len(answer["edits"].([]any)) > 0 {
		t.Errorf("the answer is %v", answer)
	}
	rename["confirm"] = answer["plan"].(object)["digest"]
	page.must("refactor", rename)
	if _, labels := s.try(caller{}, "GET /api/v1/grammars/shop/labels", nil); strings.Contains(labels, "Unit") || strings.Count(labels, "Measure") < 2 {
		t.Errorf("the labels are %s", labels)
	}
}

func TestMovedRulesAreSharedLikeTheirGrammar(t *testing.T) {
	t.Parallel()
	m := newTeam(t)
	source := m.draft(m.id).Source
	page := m.dial(m.who["editor"], m.id, "page")
	page.show(1, source, "samples")
	at := strings.Index(source, "[Unit] = kg")
	move := object{"action": "move", "from": at, "to": at, "name": "units"}
	answer, failure := page.ask("refactor", move)
	if failure != "" || !strings.Contains(fmt.Sprint(answer), "shop has a share link") {
		t.Fatal(answer, failure)
	}
	move["confirm"] = answer.(object)["plan"].(object)["digest"]
	if _, failure := page.ask("refactor", move); failure != "" {
		t.Fatal(failure)
	}
	for _, role := range []string{"owner", "editor", "viewer"} {
		if got := m.do(m.who[role], "GET /api/v1/grammars/units", nil); got["role"] != role || !strings.Contains(fmt.Sprint(got["source"]), "kilo") {
			t.Errorf("the %s gets %v", role, got)
		}
	}
	if status, _ := m.try(m.who["stranger"], "GET /api/v1/grammars/units", nil); status != 404 {
		t.Errorf("a stranger gets %d", status)
	}
	m.dial(m.who["viewer"], m.id, "viewer").await("compiled", has("ok", true))
}
