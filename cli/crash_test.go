//go:build unix

package cli

import (
	"bufio"
	"context"
	"database/sql"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/store"
)

// The tests here run this binary again as a server, on the library that victimEnv names.
const victimEnv, victimLimitEnv = "ESPALIER_TEST_LIBRARY", "ESPALIER_TEST_SMALL_DISK"

const smallDisk = 1 << 20

func TestVictim(t *testing.T) {
	path := os.Getenv(victimEnv)
	if path == "" {
		t.Skip("this is the server that the other tests here start")
	}
	if os.Getenv(victimLimitEnv) != "" {
		signal.Ignore(syscall.SIGXFSZ)
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: smallDisk, Max: smallDisk}); err != nil {
			t.Fatal(err)
		}
	}
	os.Exit(Main([]string{"serve", "--addr", "127.0.0.1:0", "--db", path}))
}

// startVictim returns a client of a new server, and a function that kills it with SIGKILL.
func startVictim(t *testing.T, env ...string) (*apiClient, func()) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestVictim$")
	cmd.Env = append(os.Environ(), env...)
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	line, _ := bufio.NewReader(out).ReadString('\n')
	client, err := dial(lastWord(strings.TrimSpace(line)))
	if err != nil {
		t.Fatalf("the server did not start: %v", err)
	}
	return client, func() { _ = cmd.Process.Kill(); _ = cmd.Wait() }
}

// scribe saves and publishes ever new text, and remembers what was acknowledged.
type scribe struct {
	name      string
	sent      int
	saved     int
	published map[int]int // by version
}

// numbered is a grammar of several pages, so that a write can be cut in the middle.
func numbered(n int) string {
	return fmt.Sprintf("[S] = n%d\n%s", n, strings.Repeat(fmt.Sprintf("# %d\n", n), 1000))
}

func (s *scribe) writeUntilRefused(ctx context.Context, client *apiClient, underWay func()) {
	defer underWay()
	for {
		s.sent++
		var answer struct{ Version int }
		if client.call(ctx, "PUT /grammars/"+s.name, nil, map[string]string{"source": numbered(s.sent)}, &answer) != nil {
			return
		}
		s.saved = s.sent
		if client.call(ctx, "POST /grammars/"+s.name+"/versions", nil, nil, &answer) != nil {
			return
		}
		s.published[answer.Version] = s.sent
		underWay()
	}
}

// checkDraft accepts the last save that was acknowledged, or the one that was cut off.
func (s *scribe) checkDraft(t *testing.T, client *apiClient) {
	t.Helper()
	var draft struct{ Source string }
	if err := client.call(t.Context(), "GET /grammars/"+s.name, nil, nil, &draft); err != nil {
		t.Fatal(err)
	}
	if draft.Source != numbered(s.saved) && draft.Source != numbered(s.sent) {
		t.Fatalf("save %d of %s was acknowledged, but the draft is %.20q", s.saved, s.name, draft.Source)
	}
}

func TestAHundredKillsLoseNothingAcknowledged(t *testing.T) {
	path := filepath.Join(t.TempDir(), "library.db")
	scribes := []*scribe{{name: "one", published: map[int]int{}}, {name: "two", published: map[int]int{}}}
	random := rand.New(rand.NewPCG(7, 7))
	for round := 0; ; round++ {
		client, kill := startVictim(t, victimEnv+"="+path)
		for _, s := range scribes {
			if round > 0 {
				s.checkDraft(t, client)
			}
		}
		if round == 100 {
			kill()
			break
		}
		var underWay, stopped sync.WaitGroup
		start := time.Now()
		for _, s := range scribes {
			underWay.Add(1)
			stopped.Go(func() { s.writeUntilRefused(t.Context(), client, sync.OnceFunc(underWay.Done)) })
		}
		underWay.Wait()
		time.Sleep(time.Duration(random.Float64() * float64(time.Since(start)))) // to any point of the next save and publication
		kill()
		stopped.Wait()
	}
	checkIntact(t, path)
	checkVersions(t, path, scribes)
}

func checkVersions(t *testing.T, path string, scribes []*scribe) {
	library, err := store.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	defer library.Close()
	for _, s := range scribes {
		item, err := library.Grammar(t.Context(), store.Local(), s.name, store.Owner)
		if err != nil || len(s.published) == 0 {
			t.Fatalf("%s has %d versions: %v", s.name, len(s.published), err)
		}
		for number, n := range s.published {
			if v, err := library.Version(t.Context(), item.ID, number); err != nil || v.Source != numbered(n) {
				t.Errorf("%s@%d is %.20q, want save %d: %v", s.name, number, v.Source, n, err)
			}
		}
		t.Logf("%s: %d saves sent, %d versions acknowledged", s.name, s.sent, len(s.published))
	}
}

func checkIntact(t *testing.T, path string) {
	db, err := sql.Open("sqlite3", path)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	var verdict string
	if err := db.QueryRow("PRAGMA integrity_check").Scan(&verdict); err != nil || verdict != "ok" {
		t.Errorf("the library is damaged: %s %v", verdict, err)
	}
}

func TestAWriteThatTheDiskRefusesSaysSo(t *testing.T) {
	path := filepath.Join(t.TempDir(), "library.db")
	client, kill := startVictim(t, victimEnv+"="+path, victimLimitEnv+"=1")
	save := func(source string) error {
		return client.call(t.Context(), "PUT /grammars/g", nil, map[string]string{"source": source}, new(struct{}))
	}
	s := &scribe{name: "g", sent: 1, saved: 1}
	if err := save(numbered(1)); err != nil {
		t.Fatal(err)
	}
	if err := save(strings.Repeat("x", 2*smallDisk)); err == nil || !strings.Contains(err.Error(), "disk that holds the library is full") {
		t.Errorf("got %v", err)
	}
	s.checkDraft(t, client)
	if err := save(numbered(2)); err != nil { // the failed transaction is gone, and its room free
		t.Error(err)
	}
	kill()
	checkIntact(t, path)
}
