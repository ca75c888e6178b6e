package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/store"
)

// desk runs commands on one library.
type desk struct {
	*testing.T
	library string // the flag that names it
}

func newDesk(t *testing.T, files map[string]string) desk {
	inFolder(t, files)
	return desk{t, "--db=library.db"}
}

func (d desk) do(line string) string {
	d.Helper()
	return succeeds(d.T, append(strings.Fields(line), d.library)...)
}

func (d desk) prints(line, want string) {
	d.Helper()
	if got := d.do(line); !strings.Contains(got, want) {
		d.Errorf("%s: no %q in %q", line, want, got)
	}
}

func (d desk) refuses(line string, parts ...string) {
	d.Helper()
	got := espalier(d.T, "", append(strings.Fields(line), d.library)...)
	for _, part := range parts {
		if got.status == exitOK || got.out != "" || !strings.Contains(got.err, part) {
			d.Errorf("%s: want a refusal with %q, got %+v", line, part, got)
		}
	}
}

func (d desk) write(path, content string) {
	d.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		d.Fatal(err)
	}
	rewrite(d.T, path, content)
}

func (d desk) holds(path, want string) {
	d.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		d.Errorf("%s holds %q, want %q (%v)", path, got, want, err)
	}
}

// change works on the library as its pages would.
func (d desk) change(grammar string, change func(*store.Store, int64) error) {
	d.Helper()
	library, err := store.Open(d.Context(), "library.db")
	if err != nil {
		d.Fatal(err)
	}
	defer library.Close()
	item, err := library.Grammar(d.Context(), store.Local(), grammar, store.Owner)
	if err == nil {
		err = change(library, item.ID)
	}
	if err != nil {
		d.Fatal(err)
	}
}

func (d desk) typeInto(grammar, source string) {
	d.Helper()
	d.change(grammar, func(library *store.Store, id int64) error {
		draft, err := library.Draft(d.Context(), id)
		if err == nil {
			_, err = library.SaveEdits(d.Context(), []store.Edit{{Who: store.Local(), Grammar: id, Source: source, Revision: draft.Revision}})
		}
		return err
	})
}

const (
	kg = "[U] = kg\n"
	lb = "[U] = lb\n"
	oz = "[U] = oz\n"
	st = "[U] = st\n"
)

func TestAStaleFileIsNotPushed(t *testing.T) {
	d := newDesk(t, map[string]string{"mine/u.esp": kg, "mine/new.esp": kg})
	d.do("push mine/u.esp --publish")
	d.do("pull u -o theirs/")
	d.write("theirs/u.esp", kg+lb)
	d.do("push theirs/u.esp --publish")

	d.refuses("push mine/u.esp --publish", "changes that this file lacks", "- library    2: [U] = lb")
	for _, stale := range []string{"mine/u.esp", "copy/u.esp"} {
		d.write(stale, kg+oz)
		d.refuses("push mine/new.esp "+stale+" --publish", "- library    2: [U] = lb", "+ file       2: [U] = oz", "--force")
	}
	d.refuses("pull new", "no grammar")
	d.prints("pull u", kg+lb)

	d.write("mine/u.esp", kg+oz+lb) // merged, as git would
	d.prints("push mine/u.esp --publish", "version 3")
	d.write("mine/u.esp", kg+oz)
	d.prints("push mine/u.esp --publish", "version 4")

	d.write("theirs/u.esp", kg+oz+lb+st)
	d.write("mine/u.esp", oz)
	d.do("push mine/u.esp")
	d.refuses("push theirs/u.esp", "+ file       1: [U] = kg") // it would bring back a rule that was removed
	d.prints("push theirs/u.esp --force --publish", "version 5")
	d.prints("pull u@5", kg+oz+lb+st)
}

func TestPushKeepsWhatWasTypedInTheEditor(t *testing.T) {
	d := newDesk(t, map[string]string{"u.esp": kg + lb})
	d.do("push u.esp --publish")
	for typed, shown := range map[string]string{kg + lb + st: "- library    3: [U] = st", lb + kg: "+ file       3: [U] = oz", kg: "+ file       2: [U] = lb"} {
		d.typeInto("u", typed)
		d.write("u.esp", kg+lb+oz)
		d.refuses("push u.esp", shown)
	}
	d.do("pull u -o u.esp --force")
	d.write("u.esp", oz)
	d.do("push u.esp")

	d.do("pull u@1 -o u.esp")
	d.refuses("push u.esp", "- library    1: [U] = oz")
}

func TestAStaleListIsNotPushed(t *testing.T) {
	d := newDesk(t, map[string]string{"mine/towns.txt": "York\n"})
	d.do("push mine/towns.txt")
	d.do("pull --list towns -o theirs/")
	d.write("theirs/towns.txt", "York\nBath\n")
	d.do("push theirs/towns.txt")
	d.write("mine/towns.txt", "York\nHull\n")
	d.refuses("push mine/towns.txt", "- library    2: Bath")
	d.write("mine/towns.txt", "Bath\r\nHull\r\n")
	d.prints("push mine/towns.txt", "version 3")
}

func TestWhatWentToStandardOutputCanBePushed(t *testing.T) {
	d := newDesk(t, map[string]string{"u.esp": kg})
	d.do("push u.esp")
	d.typeInto("u", kg+lb)
	d.write("elsewhere/u.esp", strings.Replace(d.do("pull u"), "kg", "g", 1))
	d.do("push elsewhere/u.esp")
}

func TestEachAccountHasItsOwnCheckouts(t *testing.T) {
	d := newDesk(t, map[string]string{"u.esp": kg})
	d.do("push u.esp")
	tokens := map[string]string{}
	d.change("u", func(library *store.Store, _ int64) error {
		for _, name := range []string{"job", "teammate"} {
			user, err := library.AddUser(t.Context(), name, "correct horse", true)
			if err != nil {
				return err
			}
			token, err := library.NewToken(t.Context(), user.ID, "tests")
			if tokens[name] = token.Value; err != nil {
				return err
			}
		}
		return nil
	})
	d.library = "--server=" + lastWord(serving(t, 1, "serve", "--team", "--db", "library.db")[0])
	t.Setenv("ESPALIER_TOKEN", tokens["job"])
	for i, source := range []string{kg, lb, oz} { // a job starts in a new folder each time
		path := filepath.Join("job"+strings.Repeat("+", i), "w.esp")
		d.write(path, source)
		d.do("push --publish " + path)
	}
	d.refuses("push job+/w.esp", "- library    1: [U] = oz")
	server, err := dial(strings.TrimPrefix(d.library, "--server="))
	if err == nil {
		err = server.call(t.Context(), "PUT /grammars/w/access", nil, map[string]string{"team_role": "editor"}, nil)
	}
	if err != nil {
		t.Fatal(err)
	}

	t.Setenv("ESPALIER_TOKEN", tokens["teammate"])
	for _, stale := range []string{lb, st, lb + oz + st} {
		d.write("teammate/w.esp", stale)
		d.refuses("push teammate/w.esp", "changes that this file lacks")
	}
	d.write("teammate/w.esp", oz+st)
	d.do("push teammate/w.esp --publish")

	t.Setenv("ESPALIER_TOKEN", tokens["job"])
	d.write("next/w.esp", oz+kg)
	d.refuses("push next/w.esp --publish", "- library    2: [U] = st")
}

func TestFilesOfOneNameDoNotReplaceEachOther(t *testing.T) {
	const viaList, viaImport = "@annotator N list ./names.txt\n[U] = [N]\n", "@import ./units.esp\n[S] = [U]\n"
	for name, c := range map[string]struct{ grammar, file, first, second string }{
		"list":              {viaList, "names.txt", "kg\n", "kg\nlb\n"},
		"import":            {viaImport, "units.esp", kg, kg + lb},
		"list of an import": {viaImport, "names.txt", "kg\n", "kg\nlb\n"},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t, map[string]string{"a/a.esp": c.grammar, "b/b.esp": c.grammar, "a/units.esp": viaList, "b/units.esp": viaList})
			d.write("a/"+c.file, c.first)
			d.write("b/"+c.file, c.second)
			d.refuses("push a/a.esp b/b.esp", "would both be called")
			d.do("push a/a.esp --publish")
			d.refuses("push b/b.esp --publish", "is another file, which was pushed with a", "lb")
			d.refuses("push b/"+c.file, "is another file")
			d.refuses("pull b", "no grammar")

			d.write("b/"+c.file, c.first) // the same at first, and then edited
			d.do("push b/b.esp --publish")
			d.write("b/"+c.file, c.second)
			d.refuses("push b/b.esp --publish", "is another file")
			d.prints("run a@draft --text lb", `"no_match"`)
		})
	}
}

func TestAFileDoesNotReplaceAnItemThatItsGrammarNeverUsed(t *testing.T) {
	d := newDesk(t, map[string]string{"names.txt": "kg\n", "b/names.txt": "kg\nlb\n", "b/b.esp": "@annotator N list ./names.txt\n[U] = [N]\n"})
	d.do("push names.txt")
	d.refuses("push b/b.esp", "is another file, which b does not use")
	d.prints("push b/b.esp --force", "version 2")
}

func TestGrammarsShareAFileInEveryClone(t *testing.T) {
	d := newDesk(t, nil)
	for _, clone := range []struct{ folder, units string }{{"one", kg}, {"two", kg + lb}, {"one", kg + lb + oz}} {
		d.write(clone.folder+"/units.esp", clone.units)
		for _, name := range []string{"/a.esp", "/b.esp"} {
			d.write(clone.folder+name, "@import ./units.esp\n[S] = [U]\n")
			d.do("push --publish " + clone.folder + name)
		}
	}
	d.prints("run b@3 --text oz", `"match"`)
}

func TestPullKeepsUnpushedEdits(t *testing.T) {
	d := newDesk(t, map[string]string{"u.esp": kg, "v.esp": kg, "notes.xml": "<notes/>"})
	d.do("push u.esp v.esp")
	d.typeInto("u", kg+lb)
	d.typeInto("v", kg+lb)
	d.write("v.esp", kg+oz)
	d.refuses("pull --all -o .", "v.esp", "--force")
	d.refuses("pull u -o notes.xml", "notes.xml")
	d.holds("u.esp", kg)
	d.holds("v.esp", kg+oz)
	d.do("pull --all -o . --force")
	d.holds("v.esp", kg+lb)

	for _, path := range []string{"u.esp", "u.xml", "u.cfg", "u.esp.gz"} {
		for _, source := range []string{st, oz} {
			d.typeInto("u", source)
			d.do("pull u -o " + path)
		}
	}
	d.holds("u.esp", oz)
	d.do("push u.esp --publish")
	d.refuses("pull u u@1 -o both", "would both be written")
}

func TestPullKeepsThePathsOfAFile(t *testing.T) {
	d := newDesk(t, repository)
	d.do("push Weights.esp --publish")
	d.typeInto("weights", "@import units\n[W] = [Unit]\n")
	d.do("pull weights -o Weights.esp")
	d.holds("Weights.esp", "@import ./parts/units.esp\n[W] = [Unit]\n")
	d.write("Weights.esp", "@import ./parts/units.esp\n[W] = a [Unit]\n")
	d.do("push Weights.esp")
}

func TestPullNeverWritesOverADatabase(t *testing.T) {
	d := newDesk(t, map[string]string{"u.esp": kg})
	d.do("push u.esp")
	if err := os.Link("library.db", "other-name"); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{"library.db", "library.db-wal", "library.db-shm", "other-name"} {
		d.refuses("pull u --force -o "+path, "holds a database")
	}
	d.prints("pull u", kg)
}

func TestPullAndPushFollowAFormerName(t *testing.T) {
	d := newDesk(t, map[string]string{"units.esp": kg, "new/units.esp": st})
	d.do("push units.esp --publish")
	d.change("units", func(library *store.Store, id int64) error {
		return library.Rename(t.Context(), store.Local(), id, "mass")
	})
	d.prints("pull units", kg)
	d.write("units.esp", kg+lb)
	d.prints("push units.esp --publish", "mass: published version 2")

	d.prints("push new/units.esp --publish", "units: published version 3")
	d.prints("pull units", st)
	d.do("pull units@1 -o first.esp")
	d.holds("first.esp", kg)
	d.prints("run units@1 --text kg", `"match"`)
}

func TestABundleIsPushedAgain(t *testing.T) {
	d := newDesk(t, repository)
	for _, names := range []string{"name,value\nkg,kilogram\n", "name,value\nkg,kilo\n"} {
		d.write("names.csv", names)
		d.write("packed.xml", succeeds(t, "convert", "Weights.esp", "--bundle"))
		d.do("push packed.xml --publish")
	}
	if got := succeeds(t, "run", "packed@2", "--text", "2 kg", d.library); !strings.Contains(got, `"value":"kilo"`) {
		t.Errorf("got %s", got)
	}
}

func TestPushInAnEncoding(t *testing.T) {
	d := newDesk(t, map[string]string{
		"flour.txt": "rice\nM\xB9ka\n",
		"bread.esp": "@annotator F list ./flour.txt\n[S] = [F] | żytnia\n",
		"old.esp":   "[S] = \xBFytnia\n",
		"toy.cfg":   "# by Jos\xE9\nS -> 'a'\n",
		"old.xml":   strings.NewReplacer("UTF-8", "windows-1250", "utf-8", "windows-1250", "ż", "\xBF").Replace(xmlOf(t, "[S] = żytnia\n")),
	})
	d.refuses("push bread.esp", "flour.txt: line 2 is not valid UTF-8", "--encoding")
	d.refuses("push old.esp", "old.esp: line 1 is not valid UTF-8", "--encoding")
	d.refuses("push bread.esp --encoding klingon", "unknown encoding")
	d.do("push toy.cfg")
	d.do("push bread.esp old.esp --encoding windows-1250")
	d.do("push old.xml --name xml --encoding windows-1250")
	d.prints("pull --list flour", "Mąka")
	for _, name := range []string{"bread", "old", "xml"} {
		d.prints("pull "+name, "żytnia")
	}
}

func xmlOf(t *testing.T, source string) string {
	path := filepath.Join(t.TempDir(), "g.esp")
	rewrite(t, path, source)
	return succeeds(t, "convert", path, "--to", "xml")
}
