package web

import "testing"

func TestLearningThroughTheAPI(t *testing.T) {
	site := startSite(t, Config{Team: true, MaxCorpusRows: 5})
	owner, viewer := site.member(t, "owner"), site.member(t, "viewer")
	row := func(text string, end int) object {
		return object{"text": text, "spans": []object{{"label": "Code", "start": 3, "end": end}}}
	}
	rows := []object{row("id AB-12 ok", 8), row("id XY-345 ok", 9), {"text": "id CD-77 ok"}}
	learned := viewer.api("POST /learn", object{"rows": rows, "texts": []string{"id QQ-9 ok"}, "locale": "de"}).is(200).has("marked", 2, "right", 2).says("@locale de")
	viewer.api("POST /score", object{"source": learned.at("source"), "rows": []object{row("id ZZ-81 ok", 8)}}).has("rows_right", 1)

	viewer.api("POST /learn", object{"rows": []object{row("id", 8)}}).is(422).says("row 1: span 1")
	viewer.api("POST /learn", object{"rows": []object{rows[0], {"text": "id 5", "values": object{"Code": []string{"six"}}}}}).is(422).says("row 2")
	viewer.api("POST /learn", object{"rows": rows[2:]}).is(422).says("nothing to learn from")
	viewer.api("POST /learn", object{"rows": rows, "locale": "en\n[X] = y"}).is(422)
	viewer.api("POST /learn", object{"rows": rows, "texts": make([]string, 6)}).is(413)
	viewer.api("POST /learn", object{"rows": rows, "corpus": "codes"}).is(400)
	viewer.api("POST /learn", object{}).is(400)

	owner.save("codes", "[S] = a")
	owner.api("POST /learn", object{"corpus": "codes"}).is(422).says("nothing to learn from")
	owner.api("PUT /grammars/codes/corpus?filename=a.csv&column=text&expect=Code=code", raw("text,code\nid AB-12 ok,AB-12\nid XY-345 ok,XY-345\n")).is(200)
	viewer.api("POST /learn", object{"corpus": "codes"}).is(404).omits("AB")
	owner.api("PUT /grammars/codes/access", object{"team_role": "viewer"}).is(204)
	first := viewer.api("POST /learn", object{"corpus": "codes"}).is(200).has("marked", 2).at("source")
	viewer.api("POST /learn", object{"corpus": "codes", "source": first}).has("source", first)
	viewer.api("POST /learn", object{"rows": rows, "source": first + "[Code] = none\n"}).is(200).says("[Code] = none")
	viewer.api("POST /learn", object{"rows": rows, "source": "[A] = ("}).is(422).says("line 1")
	owner.api("GET /grammars/codes").has("source", "[S] = a")
}
