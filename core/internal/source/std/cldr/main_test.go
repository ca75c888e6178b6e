package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestUpdateReplacesOnlyTheBlock(t *testing.T) {
	data := t.TempDir()
	for language, units := range map[string]string{
		"en": `"a": {"unitPattern-count-one": "{0} litre"}, "b": {"unitPattern-count-one": "{0} fluid ounce"}`,
		"fr": `"a": {"unitPattern-count-one": "{0} litre", "unitPattern-count-other": "{0} Litrons", "perUnitPattern": "{0} par litre"},
			"b": {"unitPattern-count-one": "{0} once liquide", "unitPattern-count-other": "{0} onces"}`,
	} {
		write(t, filepath.Join(data, "cldr-units-full", "main", language, "units.json"), `{"main": {"`+language+`": {"units": {"long": {`+units+`}}}}}`)
	}
	const before, after = "[U] = x\n\n# From CLDR: [V] += units a=\"l\"\n#   b=\"fl oz\" except onces\n", "# End of CLDR.\n\n[W] = y\n"
	path := filepath.Join(data, "words-fr.esp")
	write(t, path, before+"[V] += old\n"+after)
	if err := update(data, path); err != nil {
		t.Fatal(err)
	}
	got, _ := os.ReadFile(path)
	if diff := cmp.Diff(before+"[V] += litrons        => \"l\"\n     | \"once liquide\" => \"fl oz\"\n"+after, string(got)); diff != "" {
		t.Error(diff)
	}

	write(t, path, "# From CLDR: [V] += units c=1\n"+after)
	if err := update(data, path); err == nil || !strings.Contains(err.Error(), "c=1 is no unit") {
		t.Errorf("an unknown unit gives %v", err)
	}
}
