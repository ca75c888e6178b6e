package web

import (
	"database/sql"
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
