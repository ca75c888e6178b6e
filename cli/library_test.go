package cli

import "testing"

func TestALibrarysGrammarReadsNoFile(t *testing.T) {
	d := newDesk(t, map[string]string{"g.esp": kg, "mine.txt": "secret\n", "mine.esp": "[U] = secret\n", "mine.csv": "name,url,type\nsecret,u,U\n"})
	d.do("push g.esp")
	server := "--server=" + lastWord(serving(t, 1, "serve", "--db", "library.db")[0])
	for _, directive := range []string{"@annotator U list ./mine.txt", "@import ./mine.esp", "@annotator U grammar ./mine.esp", "@entities ./mine.csv"} {
		source := directive + "\n[S] = [U]\n"
		d.write("local.esp", source)
		d.prints("run local.esp --text secret", `"match"`)
		d.typeInto("g", source)
		for _, on := range []desk{d, {t, server}} {
			for _, command := range []string{"run g --text secret", "convert g --bundle", "generate g", "dfa g", "diff g local.esp mine.txt", "pull g --format bundle"} {
				on.refuses(command, "cannot read the file ./mine")
			}
		}
	}
}

func TestAVersionComesFromTheOwnLibraryByDefault(t *testing.T) {
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	inFolder(t, map[string]string{"k.esp": kilos})
	expect(t, espalier(t, "", "run", "k@1", "-t", "2 kg"), exitUsage, "add --db")
	expect(t, espalier(t, "", "push", "k.esp", "--publish"), exitOK)
	expect(t, espalier(t, "", "run", "k@1", "-t", "2 kg"), exitOK, `"value":2`)
	expect(t, espalier(t, "", "run", "k", "-t", "2 kg"), exitUsage, "there is no file k")
}
