package scratch

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestOnlyWhatIsAbandonedIsRemoved(t *testing.T) {
	folder := t.TempDir()
	write := func(name, content string) string {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	defer Claim(write("in-use.tmp", ""), "*.tmp")()
	write("in-use.tmp", "half")
	write("killed.tmp", "half")
	write("killed-folder.tmp/library.db", "")
	write("just-made.tmp", "")
	if err := os.Symlink(write("users.txt", "kept"), filepath.Join(folder, "link.tmp")); err != nil {
		t.Fatal(err)
	}
	Claim(write("new.tmp", ""), "*.tmp")()

	left, _ := filepath.Glob(filepath.Join(folder, "*"))
	for i := range left {
		left[i] = filepath.Base(left[i])
	}
	if want := []string{"in-use.tmp", "just-made.tmp", "link.tmp", "new.tmp", "users.txt"}; !slices.Equal(left, want) {
		t.Errorf("%q are left, want %q", left, want)
	}
}
