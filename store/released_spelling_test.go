package store

import (
	"crypto/sha256"
	"database/sql"
	"testing"
)

func TestReleasedLiteralsThatLookLikeOperatorsStayLiterals(t *testing.T) {
	const (
		source = "[S]  =  x{2} a<!b  # as typed\n"
		xml    = `<grammar version="1"><rule name="S" written="[S]  =  x{2} a&lt;!b"><sequence><literal>x{2}</literal><literal>a&lt;</literal>` +
			`<not><literal>b</literal></not></sequence></rule><comment before="  ">as typed</comment></grammar>`
		want = "[S]  =  \"x{2}\" \"a<\"!b  # as typed\n"
	)
	path, ctx, digest := released(t, "c180171", t.TempDir()), t.Context(), sha256.Sum256([]byte(source))
	old := got(sql.Open("sqlite3", path))(t)
	got(old.ExecContext(ctx, `UPDATE drafts SET source = ?; UPDATE replaced_drafts SET source = ?; UPDATE baselines SET source = ?;
		INSERT INTO versions (item_id, number, author_id, created, format, digest, content)
		SELECT id, 99, (SELECT min(id) FROM users), 0, 'xml', ?, ? FROM items WHERE name = 'units'`, source, source, source, digest[:], []byte(xml)))(t)
	got(0, old.Close())(t)

	s := openAt(t, path)
	const sources = `SELECT source FROM drafts UNION SELECT source FROM replaced_drafts UNION SELECT source FROM baselines`
	same(t, "sources", []string{want}, got(collect(ctx, s.reader, only[string], sources))(t))
	for _, name := range []string{"units@draft", "units@99"} {
		same(t, name, `"x{2} a<"`, valuesOf(t, s, Local(), name, "x{2} a<"))
	}
	digest = sha256.Sum256([]byte(want))
	same(t, "the version's digest", [][]byte{digest[:]}, got(collect(ctx, s.reader, only[[]byte], `SELECT digest FROM versions WHERE number = 99`))(t))
}

func TestAReleasedDraftThatImportsADraftIsItsDependent(t *testing.T) {
	path := released(t, "c180171", t.TempDir())
	execIn(t, path, `UPDATE drafts SET source = '@import places@draft' WHERE item_id = (SELECT id FROM items WHERE name = 'page');
		REPLACE INTO digests SELECT item_id, revision, x'', '', 1 FROM drafts`) // the release found no import there
	s := openAt(t, path)
	users, _, err := s.Dependents(t.Context(), Local(), got(s.Grammar(t.Context(), Local(), "places", Viewer))(t).ID)
	if err != nil || len(users) != 1 || users[0].Name != "page" {
		t.Errorf("got %+v, %v", users, err)
	}
}
