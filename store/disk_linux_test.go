package store

import (
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// smallDisk mounts a file system of so many MiB.
func smallDisk(t *testing.T, size int) string {
	folder := t.TempDir()
	if err := syscall.Mount("tmpfs", folder, "tmpfs", 0, fmt.Sprintf("size=%dm", size)); err != nil {
		t.Skipf("this account cannot mount a small disk: %v", err)
	}
	t.Cleanup(func() { _ = syscall.Unmount(folder, syscall.MNT_DETACH) })
	return folder
}

func freeMiB(t *testing.T, folder string) int {
	var disk syscall.Statfs_t
	got(0, syscall.Statfs(folder, &disk))(t)
	return int(disk.Bavail * uint64(disk.Bsize) >> 20)
}

func TestTheSpaceOfWhatDidNotFitComesBack(t *testing.T) {
	for _, size := range []int{3, 12, 30} {
		folder, ctx := smallDisk(t, size), t.Context()
		s := openAt(t, filepath.Join(folder, "library.db"))
		g := got(s.Create(ctx, Local(), "g", "", Draft{Source: "kept"}))(t)
		for _, upload := range []func() error{
			func() error {
				_, err := s.AddCorpusFile(ctx, g.ID, "large.txt", io.LimitReader(rand.Reader, 40<<20))
				return err
			},
			func() error {
				_, err := s.PutList(ctx, Local(), Upload{Name: "l", Format: "txt", Content: make([]byte, size<<20)})
				return err
			},
			func() error { // it fits in the log, but not in the file as well
				_, err := s.Replace(ctx, Local(), g.ID, Replacement{Source: strings.Repeat("x", size<<20*2/3)})
				return err
			},
		} {
			wantKind(t, upload(), ErrFull)
			if free := freeMiB(t, folder); free < size-1 {
				t.Errorf("%d of %d MiB are free", free, size)
			}
			got(s.Replace(ctx, Local(), g.ID, Replacement{Source: strings.Repeat("# more\n", 20000)}))(t)
			got(s.Replace(ctx, Local(), g.ID, Replacement{Source: "kept"}))(t)
		}
		got(0, s.Delete(ctx, Local(), g.ID))(t)
	}
}

func TestALibraryThatCannotBeWrittenIsReadAndBackedUp(t *testing.T) {
	spoil := map[string]func(folder string){
		"full": func(folder string) {
			filler := got(os.Create(filepath.Join(folder, "filler")))(t)
			defer filler.Close()
			_, _ = io.Copy(filler, rand.Reader) // until it fails
		},
		"read-only": func(folder string) {
			got(0, syscall.Mount("", folder, "", syscall.MS_REMOUNT|syscall.MS_RDONLY, ""))(t)
		},
	}
	place := map[string]func(folder string) (grammar string){
		"released": func(folder string) string { released(t, "c180171", folder); return "groceries" },
		"closed": func(folder string) string {
			openAt(t, released(t, "c180171", folder)).Close()
			return "groceries"
		},
		"killed": func(folder string) string { // the grammar is only in the log
			elsewhere := t.TempDir()
			got(openAt(t, filepath.Join(elsewhere, "library.db")).Create(t.Context(), Local(), "last", "", Draft{Source: "kept"}))(t)
			for _, name := range []string{"library.db", "library.db-wal"} {
				got(0, os.WriteFile(filepath.Join(folder, name), got(os.ReadFile(filepath.Join(elsewhere, name)))(t), 0o600))(t)
			}
			return "last"
		},
	}
	for disk, spoil := range spoil {
		for library, place := range place {
			t.Log(library, "library on a", disk, "disk")
			folder, ctx := smallDisk(t, 4), t.Context()
			name, path := place(folder), filepath.Join(folder, "library.db")
			spoil(folder)

			backup := filepath.Join(t.TempDir(), "backup.db")
			got(0, Backup(ctx, path, backup))(t)
			got(openAt(t, backup).Grammar(ctx, Local(), name, Viewer))(t)

			s := openAt(t, path)
			g := got(s.Grammar(ctx, Local(), name, Viewer))(t)
			if len(got(s.Grammars(ctx, Local(), ""))(t)) == 0 || got(s.Draft(ctx, g.ID))(t).Source == "" {
				t.Error("the library reads as empty")
			}
			_, err := s.Replace(ctx, Local(), g.ID, Replacement{Source: "lost"})
			wantKind(t, err, ErrFull)
		}
	}
}
