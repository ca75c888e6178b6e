package web

import (
	"strings"
	"testing"
)

func TestACorpusAndItsLabelsThroughTheAPI(t *testing.T) {
	site := startSite(t, Config{Team: true, MaxCorpusRows: 4})
	owner, viewer := site.member(t, "owner"), site.member(t, "viewer")
	owner.publish("kilos", "@mode search\n[W] = [N] kg => N\n[N] = [Decimal]")
	owner.api("PUT /grammars/kilos/access", object{"team_role": "viewer"}).is(204)
	owner.api("POST /score", object{"grammar": "kilos"}).is(422).says("no row has a label")

	const items = "title;net\n2,5 kg;2,5\n300 g;0,3\nsalt;\n"
	owner.api("PUT /grammars/kilos/corpus?filename=items.csv&column=title&expect=value=net", raw(items)).is(200).has("rows", 3, "labels.saved", 3)
	viewer.api("GET /grammars/kilos/corpus").is(200).has("filename", "items.csv", "labels", 3, "reading.delimiter", ";")
	if got := viewer.api("GET /grammars/kilos/corpus/file").is(200).body; got != items {
		t.Errorf("the file is %q", got)
	}
	viewer.api("POST /score", object{"grammar": "kilos@1"}).is(200).has("rows", 3, "rows_right", 2, "fields.value.recall", 50, "errors.0.kind", "no_match")
	viewer.api("POST /score", object{"source": "[S] = salt", "corpus": "kilos"}).is(200).has("rows_right", 0)
	viewer.api("GET /grammars/kilos/labels?format=csv").is(200).says("text,value\n\"2,5 kg\",\"2,5\"\n300 g,\"0,3\"\nsalt,\n")
	exported := viewer.api("GET /grammars/kilos/labels").is(200).body

	const outside = `{"text": "1 kg", "spans": []}` + "\n" + `{"text": "x", "spans": [{"label": "N", "start": 0, "end": 2}]}`
	owner.api("PUT /grammars/kilos/corpus?filename=a.jsonl", raw(outside)).is(422).says("a.jsonl: line 2: span 1 (N) is 0–2, outside the text")
	owner.api("POST /grammars/kilos/labels?filename=a.jsonl", raw(outside)).is(422)
	owner.api("PUT /grammars/kilos/corpus?filename=a.csv&column=t&expect=value=v", raw("t,v\na,"+strings.Repeat("x", 1<<20))).is(422).says("the limit is 1048576")
	owner.api("POST /grammars/kilos/labels?filename=a.jsonl", raw(exported+"{oops")).is(422).says("line 4")
	owner.api("POST /grammars/kilos/labels?filename=a.csv&column=title&expect=value=gross", raw(items)).is(422).says("gross")
	owner.api("POST /grammars/kilos/labels?filename=a.csv&column=title", raw(items)).is(422).says("no row has a label")
	owner.api("POST /grammars/kilos/labels?filename=a.jsonl", raw(exported+exported)).is(422).says("--max-corpus-rows")
	owner.api("GET /grammars/kilos/corpus").has("filename", "items.csv", "labels", 3)

	owner.api("PUT /grammars/kilos/corpus?filename=new.txt", raw("1 kg\n300 g\n")).is(200)
	viewer.api("GET /grammars/kilos/labels").says("300 g").omits("salt")
	viewer.api("GET /grammars/kilos/labels?all=true").is(403)
	owner.api("GET /grammars/kilos/labels?all=true").says("salt")
	viewer.api("POST /grammars", object{"name": "copy", "from": "kilos"}).is(201)
	viewer.api("GET /grammars/copy/labels?all=true").is(200).omits("text")

	owner.api("DELETE /grammars/kilos/labels").is(204)
	owner.api("GET /grammars/kilos/corpus").has("rows", 2, "labels", 0)
	owner.api("POST /grammars/kilos/labels?filename=l.jsonl", raw(exported)).is(200).has("saved", 3)
	owner.api("POST /score", object{"grammar": "kilos"}).has("rows", 1)
	owner.api("DELETE /grammars/kilos").is(204)
}

func TestScoringRowsInTheRequest(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	span := func(end int) object {
		return object{"text": "2 kg", "spans": []object{{"label": "Decimal", "start": 0, "end": end}}}
	}
	score := func(rows ...object) reply {
		return c.api("POST /score", object{"source": "[S] = [Decimal] kg => {kilos: Decimal}", "rows": rows})
	}
	score(span(1), span(4), object{"text": "3 kg", "values": object{"kilos": []string{"3.0"}}}).is(200).has("rows_right", 2, "errors.0.title", "Decimal too short")
	score(span(1), span(5)).is(422).says("row 2: span 1")
	c.api("POST /score", object{"grammar": "std/weight"}).is(400)
}

func TestAVersionIsScoredOnItsOwnCorpusAfterARename(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.publish("kilos", "[W] = [Decimal] kg => Decimal")
	c.api("PUT /grammars/kilos/corpus?filename=a.csv&column=t&expect=value=v", raw("t,v\n2 kg,2\n")).is(200)
	c.api("PATCH /grammars/kilos", object{"name": "mass"}).is(200)
	c.api("POST /score", object{"grammar": "kilos"}).is(200).has("rows", 1, "rows_right", 1)
	c.save("kilos", "[S] = other")
	c.api("PUT /grammars/kilos/corpus?filename=b.csv&column=t&expect=value=v", raw("t,v\nsalt,1\nrice,2\n")).is(200)
	c.api("POST /score", object{"grammar": "kilos@1"}).is(200).has("rows", 1, "rows_right", 1)
}

func TestLabelsAreDatedAsTheCorpusIs(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.save("days", "[S] = today")
	c.api("PUT /grammars/days/corpus?filename=a.csv&column=text&now_column=sent", raw("text,sent\ntoday,2026-03-04\n")).is(200)
	undated := strings.Repeat(`{"text": "other", "spans": []}`+"\n", 3000)
	for query, file := range map[string]string{
		"filename=a.csv&expect=value=v": "text,Sent,v\ntoday,2026-03-04,x\n",
		"filename=a.jsonl":              `{"text": "today", "now": "2026-03-04", "spans": []}`,
		"filename=late.jsonl":           undated + `{"text": "today", "sent": "2026-03-04", "spans": []}`,
	} {
		c.api("POST /grammars/days/labels?"+query, raw(file)).is(200)
		c.api("GET /grammars/days/labels?all=true").says(`"2026-03-04"`)
		c.api("DELETE /grammars/days/labels").is(204)
	}
	c.api("POST /grammars/days/labels?filename=a.jsonl", raw(undated)).is(200).has("saved", 3000)
}

func TestALabelFileBringsItsReferenceTimes(t *testing.T) {
	owner := startSite(t, Config{Team: true}).member(t, "owner")
	const labels = `{"text": "today", "now": "2026-03-04", "values": {"value": ["2026-03-04"]}}` + "\n"
	owner.save("day", "[Day] = today => now")
	owner.api("PUT /grammars/day/corpus?filename=labels.jsonl", raw(labels)).is(200)
	owner.api("POST /score", object{"grammar": "day@draft"}).has("rows", 1, "rows_right", 1)

	// In a corpus without them, the label is that of its text.
	owner.api("DELETE /grammars/day/corpus").is(204)
	owner.api("PUT /grammars/day/corpus?filename=rows.txt", raw("today\n")).is(200)
	owner.api("POST /grammars/day/labels?filename=labels.jsonl", raw(labels)).is(200)
	owner.api("POST /score", object{"grammar": "day@draft", "now": "2026-03-04"}).has("rows", 1, "rows_right", 1)
}
