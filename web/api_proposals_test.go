package web

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
)

const (
	unitsText = "[Weight] = [n:Integer] [Unit] => {n: n, grams: n * Unit}\n[Unit] = kg => 1000\n[Unit] = g => 1\n\n# Pounds.\n[Unit] = lb => 450\n"
	proposal1 = "/grammars/units/proposals/1"
)

// reviewers has units, which ann owns and the team views, and parcels, which imports it.
func reviewers(t *testing.T) (site *testSite, ann, bob caller) {
	site = startSite(t, Config{Team: true})
	ann, bob = site.member(t, "ann"), site.member(t, "bob")
	ann.publish("units", unitsText, "2 kg", "1 lb", "3 oz")
	ann.publish("parcels", "@import units\n[Parcel] = box of [Weight] => Weight.grams\n", "box of 1 lb")
	for _, name := range []string{"units", "parcels"} {
		ann.api("PUT /grammars/"+name+"/access", object{"team_role": "viewer"}).is(204)
	}
	return site, ann, bob
}

// edit replaces a piece of a draft.
func (c caller) edit(name, old, replacement string) {
	c.t.Helper()
	source := c.api("GET /grammars/" + name).at("source")
	c.api("PUT /grammars/"+name, object{"source": strings.Replace(source, old, replacement, 1)}).is(200)
}

func (c caller) propose(old, replacement string) reply {
	c.t.Helper()
	return c.api("POST /grammars/units/proposals", object{"title": "Exact pounds", "source": strings.Replace(unitsText, old, replacement, 1), "base": unitsText})
}

func TestAProposalFromOpeningToHistory(t *testing.T) {
	_, ann, bob := reviewers(t)
	bob.propose("450", "454").is(201).has("number", 1)
	ann.api("GET /proposals").has("proposals.#", 1, "proposals.0.grammar", "units", "proposals.0.author", "bob")
	bob.api("GET /proposals").has("proposals.#", 0)

	ann.edit("units", "= g =>", "= g | gram =>") // is no part of what the proposal shows
	ann.api("GET "+proposal1).has("text.added", 1, "text.removed", 1, "conflicts.#", 0)
	ann.api("GET "+proposal1+"/results").has(
		"behaviour.changed", 1, "behaviour.rows.0.fields.0.name", "grams", "behaviour.rows.0.fields.0.after", "454",
		"dependents.0.name", "parcels", "dependents.0.rows.0.after", "454", "as_proposed", false)

	ann.api("POST "+proposal1+"/comments", object{"text": "Source?", "on": object{"where": "after", "number": 6, "text": "[Unit] = lb => 454"}}).is(201)
	bob.api("GET /proposals").has("proposals.#", 1, "proposals.0.comment_count", 1)
	bob.api("DELETE " + proposal1 + "/comments/1").is(404)
	bob.api("POST "+proposal1+"/comments", object{"text": "By definition."}).is(201).has("comments.#", 2, "comments.0.on.number", 6)
	bob.api("GET /proposals").has("proposals.#", 0)

	ann.api("POST "+proposal1+"/merge", object{"revision": 1}).is(200)
	ann.api("GET /grammars/units").has("source", strings.NewReplacer("450", "454", "= g =>", "= g | gram =>").Replace(unitsText))
	ann.api("POST "+proposal1+"/merge", object{"revision": 1}).is(409)
	bob.api("PATCH "+proposal1, object{"title": "Another"}).is(409)
	ann.api("GET /grammars/units/replaced").has("replaced.0.reason", "merging proposal 1", "replaced.0.by", "ann")

	ann.api("POST /grammars/units/check").has("text.authors", "[ann bob]")
	ann.api("POST /grammars/units/versions").is(201).has("author", "ann", "authors", "[ann bob]")
	ann.edit("units", "454", "453")
	bob.api("GET "+proposal1).has("state", "merged", "closed_by", "ann", "text.lines.3.text", "[Unit] = lb => 454", "source", nil)
	bob.do("GET /g/units/history").says("written by ann, bob", "published by ann")
}

func TestConflictsAreResolvedOnTheDraftAsItIs(t *testing.T) {
	_, ann, bob := reviewers(t)
	bob.propose("450", "454").is(201)
	ann.edit("units", "450", "453")
	ann.api("GET "+proposal1).has("conflicts.0.line", 6, "conflicts.0.draft", "[Unit] = lb => 453\n", "conflicts.0.base", "[Unit] = lb => 450\n")
	merge := func(revision int, draft string) reply {
		return ann.api("POST "+proposal1+"/merge", object{"revision": revision, "resolutions": []object{
			{"draft": "[Unit] = lb => " + draft + "\n", "proposal": "[Unit] = lb => 454\n", "text": "[Unit] = lb => 453.6"},
		}})
	}
	ann.api("POST "+proposal1+"/merge", object{"revision": 1}).is(409)
	ann.edit("units", "453", "452")
	merge(1, "453").is(409)
	bob.api("PATCH "+proposal1, object{"source": strings.Replace(unitsText, "450", "454", 1) + "[Unit] = oz => 28\n", "base": unitsText}).is(200)
	merge(1, "452").is(412) // she has not read that
	ann.api("GET "+proposal1).has("state", "open", "conflicts.#", 1)
}

func TestAResolutionIsTheEditorsOwn(t *testing.T) {
	_, ann, bob := reviewers(t)
	bob.api("POST /grammars/units/proposals", object{"title": "x", "source": strings.NewReplacer("450", "454", "= kg", "= kg | kilo").Replace(unitsText)}).is(201)
	ann.edit("units", "450", "453")
	resolution := object{"draft": "[Unit] = lb => 453\n", "proposal": "[Unit] = lb => 454\n", "text": "[Unit] = lb => 453.6"}
	ann.api("POST "+proposal1+"/merge", object{"revision": 1, "resolutions": []object{resolution}}).is(200)
	ann.api("POST /grammars/units/check").has(
		"text.lines.2.text", "[Unit] = kg | kilo => 1000", "text.lines.2.authors", "[bob]",
		"text.lines.7.text", "[Unit] = lb => 453.6", "text.lines.7.authors", "[ann]")
}

func TestProposedLinesThatStayInAResolutionAreTheProposers(t *testing.T) {
	_, ann, bob := reviewers(t)
	const drafted, proposed = "[Unit] = lb => 453\n", "[Unit] = lbs => 454\n"
	bob.api("POST /grammars/units/proposals", object{"title": "x", "source": strings.Replace(unitsText, "lb => 450", "lbs => 454", 1)}).is(201)
	ann.edit("units", "450", "453")
	resolution := object{"draft": drafted, "proposal": proposed, "text": drafted + proposed + "[Unit] = oz => 28\n"}
	ann.api("POST "+proposal1+"/merge", object{"revision": 1, "resolutions": []object{resolution}}).is(200)
	ann.api("POST /grammars/units/check").has(
		"text.lines.3.authors", "[ann]", "text.lines.4.text", "[Unit] = lbs => 454", "text.lines.4.authors", "[bob]", "text.lines.5.authors", "[ann]")
}

func TestAForkProposesOnlyWhatItChanged(t *testing.T) {
	_, ann, bob := reviewers(t)
	bob.api("POST /grammars", object{"name": "mine", "from": "units"}).is(201)
	fromFork := object{"title": "From my copy", "fork": "mine"}
	bob.api("POST /grammars/units/proposals", fromFork).is(422)
	bob.api("POST /grammars/parcels/proposals", fromFork).is(400)
	ann.api("POST /grammars/units/proposals/preview", object{"fork": "mine"}).is(404)

	ann.edit("units", "= g =>", "= g | gram =>")
	bob.edit("mine", "450", "454")
	bob.api("POST /grammars/units/proposals", fromFork).is(201)
	bob.edit("mine", "# Pounds.", "# Not yet proposed.")
	bob.api("GET "+proposal1).has("fork", "mine")
	ann.api("GET "+proposal1).has("text.added", 1, "fork", nil).omits("Not yet")
	ann.api("POST "+proposal1+"/merge", object{"revision": 1}).is(200)

	ann.edit("units", "454", "453")
	bob.api("POST /grammars/units/proposals/preview", object{"fork": "mine"}).has("text.added", 1, "conflicts.#", 0, "results.behaviour.changed", 0)
}

func TestAProposalLeaksNoPrivateGrammar(t *testing.T) {
	_, ann, bob := reviewers(t)
	ann.publish("secret", "@import units\n[S] = "+hidden+" [Weight] => Weight", hidden+" 1 lb")
	bob.propose("450", "454").is(201)
	ann.api("GET "+proposal1+"/results").has("dependents.#", 2).says(hidden)
	onRow := object{"text": hidden, "on": object{"where": "sample", "number": 1, "text": hidden + " 1 lb", "grammar": "secret"}}
	ann.api("POST "+proposal1+"/comments", onRow).is(201).has("comments.0.on.grammar", "secret")
	bob.api("POST "+proposal1+"/comments", onRow).is(404)
	bob.api("GET "+proposal1+"/results").has("dependents.#", 1, "hidden_dependents", 1).omits(hidden, "secret")
	bob.api("GET "+proposal1).has("comment_count", 0).omits(hidden, "secret")
	bob.api("GET /proposals").has("proposals.#", 0)
	bob.api("POST /grammars/units/proposals/preview", object{"source": "@import secret\n[T] = [S]"}).says("that you can see").omits(hidden)

	ann.api("PUT /grammars/units/access", object{"team_role": "none"}).is(204)
	bob.api("GET " + proposal1).is(404)
}

func TestWhoMayChangeAProposal(t *testing.T) {
	site, ann, bob := reviewers(t)
	carl := site.member(t, "carl")
	bob.propose("450", "454").is(201)
	ann.api("PATCH "+proposal1, object{"source": "[S] = a"}).is(403)
	carl.api("PATCH "+proposal1, object{"state": "closed"}).is(403)
	bob.api("PATCH "+proposal1, object{"state": "merged"}).is(400)
	ann.api("PATCH "+proposal1, object{"state": "closed"}).is(200)
	ann.api("POST "+proposal1+"/merge", object{"revision": 1}).is(409)
	ann.api("GET /proposals").has("proposals.#", 0)
	bob.api("PATCH "+proposal1, object{"state": "open"}).is(200)
	ann.api("PATCH /grammars/units", object{"archived": true}).is(200)
	ann.api("POST "+proposal1+"/merge", object{"revision": 1}).is(409)
	carl.propose("450", "454").is(409)
}

func TestBadProposals(t *testing.T) {
	_, ann, bob := reviewers(t)
	for message, body := range map[string]object{
		"needs a title": {"source": "[S] = a", "title": " "},
		"give either":   {"title": "x"},
		"200000 lines":  {"title": "x", "source": strings.Repeat("\n", 200_001)},
	} {
		bob.api("POST /grammars/units/proposals", body).says(message)
	}
	for i := range 20 {
		bob.propose("450", fmt.Sprint(i)).is(201)
	}
	bob.propose("450", "454").is(409).says("at most 20")
	bob.api("POST "+proposal1+"/comments", object{"text": "x", "on": object{"where": "here", "number": 1}}).is(400)
	ann.api("POST " + proposal1 + "/merge").is(400)

	ann.edit("units", "= kg", "= (kg") // as while she types
	ann.api("GET "+proposal1+"/results").has("as_proposed", true, "behaviour.changed", 1, "dependents.0.changed", 1)
}

func TestAMergeLosesNoKeystroke(t *testing.T) {
	site, ann, bob := reviewers(t)
	item, err := site.store.Grammar(t.Context(), store.Local(), "units", store.Owner)
	if err != nil {
		t.Fatal(err)
	}
	bob.propose("450", "454").is(201)
	const keys = 40
	started, typed := make(chan struct{}, keys), make(chan error, 1)
	go func() {
		defer close(typed)
		for n := 0; n < keys; {
			draft, err := site.store.Draft(t.Context(), item.ID)
			edit := store.Edit{Who: store.Local(), Grammar: item.ID, Source: "#" + draft.Source, Revision: draft.Revision, Client: "c"}
			stale, failed := site.store.SaveEdits(t.Context(), []store.Edit{edit})
			if err != nil || failed != nil {
				typed <- fmt.Errorf("%w, %w", err, failed)
				close(started)
				return
			} else if !stale[0] {
				n++
				started <- struct{}{}
			}
		}
	}()
	<-started
	ann.api("POST "+proposal1+"/merge", object{"revision": 1}).is(200)
	if err := <-typed; err != nil {
		t.Fatal(err)
	}
	ann.api("GET /grammars/units").has("source", strings.Repeat("#", keys)+strings.Replace(unitsText, "450", "454", 1))
}

// labelUnits gives units a corpus whose labels have exact pounds and ounces.
func labelUnits(t *testing.T, ann caller) {
	t.Helper()
	ctx, library := t.Context(), ann.site.store
	item, err := library.Grammar(ctx, store.Local(), "units", store.Owner)
	if err != nil {
		t.Fatal(err)
	}
	texts := []string{"2 lb", "1 kg", "2 oz"}
	file, err := library.AddCorpusFile(ctx, item.ID, "rows.txt", strings.NewReader(strings.Join(texts, "\n")))
	err = errors.Join(err, library.SetCorpus(ctx, item.ID, store.Corpus{File: file}, store.CorpusRows{Texts: texts}))
	for i, grams := range []string{"908", "1000", "56"} {
		_, failed := library.ChangeLabel(ctx, item.ID, store.LabelKey{Text: texts[i]}, func(l *corpus.Label) *corpus.Label { return l.WithValues("grams", grams) })
		err = errors.Join(err, failed)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestBetterOrWorseAndTheScoreOfAVersion(t *testing.T) {
	_, ann, bob := reviewers(t)
	labelUnits(t, ann)
	bob.propose("kg => 1000\n", "kg => 100\n").is(201)
	ann.api("GET "+proposal1+"/results").has("behaviour.scores.trend", "worse", "behaviour.rows.0.trend", "worse", "behaviour.rows.0.where", "corpus")
	ann.edit("units", "450", "454")
	ann.api("POST /grammars/units/check").has("behaviour.scores.better", 1, "behaviour.scores.before.rows_right", 1, "behaviour.scores.after.f1", 80)
	ann.api("POST /grammars/units/versions").is(201).has("score.f1", 80)
	bob.api("GET /grammars/units/versions").has("versions.0.score.rows", 3, "versions.1.score", nil)
	bob.api("GET /grammars/units/diff?from=2&to=1").has("behaviour.scores.trend", "worse")
}

func TestEachGrammarIsComparedAtItsOwnReferenceTime(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	const days = "@import std/date as D\n[Day] = due [d:D.DateTime] => d\n"
	c.api("PUT /grammars/days", object{"source": "[Day] = never", "samples": []string{"due tomorrow"}, "settings": object{"now": "2026-03-04"}}).is(201)
	c.api("POST /grammars/days/versions").is(201)
	c.api("PUT /grammars/notes", object{"source": "@import days\n[Note] = [Day]", "settings": object{"now": "2020-06-01"}}).is(201)
	c.api("PUT /grammars/notes/corpus?filename=a.csv&column=text&now_column=sent", raw("text,sent\ndue tomorrow,1999-12-31\ndue tomorrow,\n")).is(200)
	dates := []any{"behaviour.rows.0.after", `"2026-03-05"`, "dependents.0.rows.0.after", `"2000-01-01"`, "dependents.0.rows.1.after", `"2020-06-02"`}

	c.api("POST /grammars/days/proposals", object{"title": "Dates", "source": days}).is(201)
	c.api("GET /grammars/days/proposals/1/results").is(200).has(dates...)
	c.api("POST /grammars/days/proposals/1/merge", object{"revision": 1}).is(200)
	c.api("POST /grammars/days/check").is(200).has(dates...)

	c.api("PUT /grammars/days/corpus?filename=a.csv&column=text&expect=value=day", raw("text,day\ndue tomorrow,2026-03-05\n")).is(200)
	c.api("POST /grammars/days/versions").is(201).has("score.rows_right", 1)
	c.api("POST /score", object{"grammar": "days@2"}).has("rows_right", 1)
	c.api("POST /score", object{"grammar": "days@2", "now": "2026-03-05"}).has("rows_right", 0)
}
