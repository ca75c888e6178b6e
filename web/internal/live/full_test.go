//go:build unix

package live_test

import (
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

// The disk is made to seem full by a limit on the size of this process's files,
// so this test cannot run in parallel with others.
func TestFullDiskInBrowser(t *testing.T) {
	s, id, e := openWeights(t, browsertest.Start(t), "2 stone")
	var usual syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual); err != nil {
		t.Fatal(err)
	}
	limit := func(to syscall.Rlimit) {
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &to); err != nil {
			t.Fatal(err)
		}
	}
	defer limit(usual)
	limit(syscall.Rlimit{Cur: uint64(must(os.Stat(s.path + "-wal")).Size()), Max: usual.Max})

	e.after("| lb")
	e.Type(" | stone")
	e.WaitText("#banner", "disk that holds the library is full")
	e.WaitText("#saving", "Not saved")
	e.WaitFor("#row-0.match")
	e.Go(s.url("/g/shop"))
	e.waitSource("| lb | stone")
	e.WaitText("#saving", "Not saved")
	if strings.Contains(s.draft(id).Source, "stone") {
		t.Fatal("the edit was saved after all")
	}

	limit(usual)
	e.Screenshot("full")
	e.waitSaved()
	e.WaitGone("#banner")
	if got := s.draft(id).Source; got != strings.Replace(weights, "| lb", "| lb | stone", 1) {
		t.Errorf("with room again, the draft is %q", got)
	}
}
