package web

import (
	"database/sql"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"testing"
)

func TestAFailureToFetchAnImportIsTheServersFault(t *testing.T) {
	// Without the first column an import cannot be found, and without the second it cannot be read.
	for _, column := range []string{"format", "content"} {
		site := startSite(t, Config{})
		c := site.anybody(t)
		c.publish("units", "[Unit] = kg")
		c.save("weights", "@import units\n[S] = [Unit]")
		c.save("missing", "@import absent\n[S] = kg")
		c.run("missing@draft", "kg").is(http.StatusUnprocessableEntity)

		db, err := sql.Open("sqlite3", site.path)
		if err != nil {
			t.Fatal(err)
		}
		defer db.Close()
		rename := func(from, to string) {
			if _, err := db.Exec(`ALTER TABLE versions RENAME COLUMN ` + from + ` TO ` + to); err != nil {
				t.Fatal(err)
			}
		}
		rename(column, "damaged")
		for _, answer := range []reply{c.run("weights@draft", "kg"), c.api("POST /grammars/weights/versions", map[string]any{})} {
			answer.is(http.StatusInternalServerError).says("could not be fetched").omits("diagnostics", "column")
		}
		rename("damaged", column)
		c.run("weights@draft", "kg").is(http.StatusOK)
	}
}

func TestAnAnswerThatFailsIsNeverTakenForWhole(t *testing.T) {
	var log lockedBuffer
	site := startSite(t, Config{Team: true, Log: slog.New(slog.NewTextHandler(&log, nil))})
	site.router.Get("/fails/{after}", site.handle(func(w http.ResponseWriter, r *http.Request) error {
		attach(w, "rows.txt")
		if n, err := number(r, "after"); err == nil {
			_, _ = w.Write(make([]byte, n))
		}
		return errors.New("the cause")
	}))
	site.anybody(t).do("GET /fails/0").is(500).says("its log has the cause")
	response, err := http.Get(site.url + "/fails/100000")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if body, err := io.ReadAll(response.Body); err == nil {
		t.Errorf("%d bytes pass for the whole answer", len(body))
	}
	log.reply(t).says(`"an answer broke off" error="the cause"`, `route=/fails/{after} name="" status=200 bytes=100000`)
}
