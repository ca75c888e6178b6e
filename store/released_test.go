package store

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
)

// released copies a library that a release wrote into a folder.
func released(t *testing.T, commit, folder string) string {
	path := filepath.Join(folder, "library.db")
	got(0, os.WriteFile(path, got(os.ReadFile("../testdata/released/library-"+commit+".db"))(t), 0o600))(t)
	return path
}

func same[T any](t *testing.T, what string, want, have T) {
	t.Helper()
	if diff := cmp.Diff(want, have); diff != "" {
		t.Errorf("%s:\n%s", what, diff)
	}
}

// valuesOf runs a grammar of the library on a text.
func valuesOf(t *testing.T, s *Store, who Actor, source, text string) string {
	t.Helper()
	grammar := got(s.Resolver(who).Resolve(t.Context(), core.Reference{Source: source}))(t)
	g := got(core.Compile(t.Context(), grammar, core.Options{Resolver: s.Resolver(who)}))(t)
	var values []byte
	for _, m := range g.Parse(t.Context(), text, core.ParseOptions{}).Matches {
		values = g.AppendValue(values, m.Value)
	}
	return string(values)
}

func TestAReleasedLibraryGetsTheSchemaOfANewOne(t *testing.T) {
	const q = `SELECT type || ' ' || name || ' ' || coalesce((SELECT group_concat(name || ' ' || type) FROM pragma_table_info(s.name)), '')
		FROM sqlite_schema s ORDER BY 1`
	for _, commit := range []string{"95584d3", "c180171"} {
		s := openAt(t, released(t, commit, t.TempDir()))
		same(t, commit, got(collect(t.Context(), newStore(t).reader, only[string], q))(t), got(collect(t.Context(), s.reader, only[string], q))(t))
		same(t, "broken references", []int{0}, got(collect(t.Context(), s.reader, only[int], `SELECT count(*) FROM pragma_foreign_key_check`))(t))
		if err := s.exec(t.Context(), `UPDATE versions SET message = 'rewritten'`); err == nil {
			t.Error("a version was changed")
		}
	}
}

func TestTheFirstLibraryOpens(t *testing.T) {
	s, ctx := openAt(t, released(t, "95584d3", t.TempDir())), t.Context()
	viewer := Actor{ID: got(s.User(ctx, "viewer"))(t).ID}
	same(t, "weights@1", `"2 kilogram"`, valuesOf(t, s, viewer, "weights@1", "2 kg"))
	found := got(s.Grammars(ctx, viewer, "unfinished"))(t)
	if len(found) != 1 || len(corpusRows(t, s, found[0].ID).Texts) != 2 || len(got(s.ReplacedDrafts(ctx, found[0].ID))(t)) != 1 {
		t.Errorf("the draft, its corpus or what it replaced is missing from %+v", found)
	}
}

func TestAReleasedLibraryKeepsItsPeople(t *testing.T) {
	s, ctx := openAt(t, released(t, "c180171", t.TempDir())), t.Context()
	s.now = func() time.Time { return time.Date(2026, 12, 31, 0, 0, 0, 0, time.UTC) } // the invitation is still open
	var people []string
	for _, u := range got(s.Users(ctx))(t) {
		people = append(people, fmt.Sprint(u.Name, " ", u.Admin, u.Disabled))
	}
	same(t, "accounts", []string{"editor false false", "former false true", "owner true false", "viewer false false"}, people)
	same(t, "the token's holder", "owner", got(s.ByToken(ctx, "esp_skwphuj3q5vzwz5zocd7ikru74"))(t).Name)
	got(s.CheckInvitation(ctx, "yjmy5p4u4eaablczfxwcr3nobx"))(t)
	for name, role := range map[string]Role{"owner": Owner, "editor": Editor, "viewer": Viewer} {
		who := Actor{ID: got(s.CheckPassword(ctx, name, "correct horse"))(t).ID}
		same(t, name+"'s role", role, got(s.Grammar(ctx, who, "groceries", Viewer))(t).Role)
		same(t, "the team's role", Viewer, got(s.Grammar(ctx, who, "units", Viewer))(t).TeamRole)
		if _, err := s.Grammar(ctx, who, "places", Viewer); (err == nil) != (role == Owner) {
			t.Errorf("a private grammar, for %s: %v", name, err)
		}
	}
	guest := Actor{Link: got(s.ByLink(ctx, "sik667qal2ut6jm3p2cbu7gbhe"))(t)}
	same(t, "through the link", `{"food":"rice","amount":2,"unit":"kg"}`, valuesOf(t, s, guest, "groceries@draft", "rice 2 kg"))
	same(t, "the link shows the corpus", true, guest.SeesCorpus())
}

func TestAReleasedLibraryKeepsItsGrammars(t *testing.T) {
	s, ctx := openAt(t, released(t, "c180171", t.TempDir())), t.Context()
	const text = "crème fraîche 2 kg, müsli 1 lb"
	same(t, "version 1", `{"food":"crème fraîche","amount":2,"unit":"kilogram"}`, valuesOf(t, s, Local(), "groceries@1", text))
	same(t, "version 2", `{"food":"crème fraîche","amount":2,"unit":"kg"}{"food":"müsli","amount":1,"unit":"lb"}`, valuesOf(t, s, Local(), "groceries@2", text))
	same(t, "a former name", `"kilogram"`, valuesOf(t, s, Local(), "measures@1", "kg"))
	same(t, "archived", true, got(s.Grammar(ctx, Local(), "retired", Viewer))(t).Archived)
	same(t, "grammars", 6, len(got(s.Grammars(ctx, Local(), ""))(t)))

	id := got(s.Grammar(ctx, Local(), "groceries", Viewer))(t).ID
	draft := got(s.Draft(ctx, id))(t)
	same(t, "the draft is the last one", true, strings.HasSuffix(draft.Source, "# unfinished\n"))
	same(t, "samples", []string{"rice 2 kg", "müsli 1 lb"}, draft.Samples)
	same(t, "the baseline", []string{draft.Source}, got(collect(ctx, s.reader, only[string], `SELECT source FROM baselines`))(t))
	same(t, "a message", "Muesli", got(s.Version(ctx, id, 2))(t).Message)
	replaced := got(s.ReplacedDrafts(ctx, id))(t)
	same(t, "replaced samples", []string{"rice 2 kg", "crème fraîche 0.5 kg", "two\nlines"}, got(s.ReplacedDraft(ctx, id, replaced[0].ID))(t).Samples)
}

func TestAReleasedLibrarysFilesBecomeUTF8(t *testing.T) {
	s, ctx := openAt(t, released(t, "c180171", t.TempDir())), t.Context()
	for name, want := range map[string]string{
		"foods": "crème fraîche\r\nrice\r\n", "cities": "name,value\n東京,Tokyo\n京都,Kyoto\n", "brands": "name\tvalue\r\nŽivot\tzivot\r\n",
		"rivers": "Rhône\nElbe\n", "islands": "Åland\n", "music": "name,url,type\nFür Elise,https://example.org/elise,piece\n",
	} {
		id := got(s.List(ctx, Local(), name, Viewer))(t).ID
		same(t, name, want, string(got(s.Version(ctx, id, 1))(t).Content))
		sum := sha256.Sum256([]byte(want))
		same(t, "its digest", [][]byte{sum[:]}, got(collect(ctx, s.reader, only[[]byte], `SELECT digest FROM versions WHERE item_id = ? AND number = 1`, id))(t))
	}
	for grammar, want := range map[string]struct {
		file  string
		texts []string
	}{
		"groceries": {"Stock list\r\n\r\nsku;title\r\nA1;crème fraîche 0,5 kg\r\nA2;rice 2 kg\r\nA3;thé vert\r\n", []string{"crème fraîche 0,5 kg", "rice 2 kg", "thé vert"}},
		"places":    {"東京に行く\n京都に行く\n", []string{"東京に行く", "京都に行く"}},
		"units":     {"mąka 1 kg\n", []string{"mąka 1 kg"}},
		"page":      {`<meta charset="koi8-r"><p>да</p>`, []string{`<meta charset="koi8-r"><p>да</p>`}},
	} {
		id := got(s.Grammar(ctx, Local(), grammar, Viewer))(t).ID
		corpus := got(s.Corpus(ctx, id))(t)
		var stored bytes.Buffer
		stored.Write(corpusFile(t, s, id, corpus.File))
		file := stored.Bytes()
		if strings.HasSuffix(corpus.Name, ".gz") {
			file = got(io.ReadAll(got(gzip.NewReader(&stored))(t)))(t)
		}
		same(t, corpus.Name, want.file, string(file))
		same(t, "its encoding", "", corpus.Encoding)
		same(t, "its texts", want.texts, corpusRows(t, s, id).Texts)
	}
}

func TestALibraryInUseIsNotUpgraded(t *testing.T) {
	path := released(t, "c180171", t.TempDir())
	older := got(connect(path, forWriting))(t) // idle, as a server's connection mostly is
	defer older.Close()
	got(older.Exec(`UPDATE drafts SET revision = revision + 1`))(t)
	if _, err := Open(t.Context(), path); err == nil || !strings.Contains(err.Error(), "stop the older Espalier") {
		t.Errorf("got %v", err)
	}
	same(t, "the schema", 1, got(schemaVersion(t.Context(), path))(t))
	same(t, "backups", 0, len(got(filepath.Glob(path+".schema-*"))(t)))
	got(0, Backup(t.Context(), path, path+".copy"))(t)

	older.Close()
	openAt(t, path)
}
