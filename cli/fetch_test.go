package cli

import (
	"database/sql"
	"net/http/httptest"
	"testing"
)

func TestAFailureToFetchAnImportIsNotAnErrorInTheGrammar(t *testing.T) {
	inFolder(t, map[string]string{
		"units.esp":   "[Unit] = kg\n",
		"main.esp":    "@import units\n[S] = [Unit]\n",
		"missing.esp": "@import absent\n[S] = a\n",
		"invalid.esp": "@import units@0\n[S] = a\n",
	})
	t.Setenv("ESPALIER_TOKEN", "")
	succeeds(t, "push", "units.esp", "--publish", "--db=library.db")
	served := lastWord(serving(t, 1, "serve", "--db", "library.db")[0])
	for _, library := range []string{"--db=library.db", "--server=" + served} {
		succeeds(t, "check", "main.esp", library)
		isRefused(t, exitGrammar, "cannot import absent", "test", "missing.esp", library)
		isRefused(t, exitGrammar, "cannot import units@0", "test", "invalid.esp", library)
	}

	fails := func(cause, library string) {
		t.Helper()
		for _, command := range [][]string{{"check"}, {"test"}, {"run", "--text=kg"}, {"convert", "--to=xml", "--bundle"}} {
			isRefused(t, exitUsage, "cannot fetch units: "+cause, append(command, "main.esp", library)...)
		}
	}
	stopped := httptest.NewServer(nil)
	stopped.Close()
	fails("cannot reach", "--server="+stopped.URL)
	fails("there is no API at", "--server="+served+"/wrong")
	team := lastWord(serving(t, 3, "serve", "--team", "--db", "team.db")[0])
	fails(team+" needs an API token", "--server="+team)

	db, err := sql.Open("sqlite3", "library.db")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if _, err := db.Exec(`ALTER TABLE versions RENAME COLUMN format TO damaged`); err != nil {
		t.Fatal(err)
	}
	fails("no such column", "--db=library.db")
	fails("a grammar or list could not be fetched", "--server="+served)
}
