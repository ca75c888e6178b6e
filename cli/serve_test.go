package cli

import (
	"bufio"
	"context"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// serving runs the command until the test ends, and returns the lines that it
// prints first, with no token in the address.
func serving(t *testing.T, lines int, args ...string) []string {
	t.Helper()
	printed := servingWithToken(t, lines, args...)
	printed[0], _, _ = strings.Cut(printed[0], "/?token=")
	return printed
}

func servingWithToken(t *testing.T, lines int, args ...string) []string {
	t.Helper()
	if os.Getenv("XDG_DATA_HOME") == "" {
		t.Setenv("XDG_DATA_HOME", t.TempDir()) // for the user's key
	}
	ctx, stop := context.WithCancel(context.Background())
	printed, out := io.Pipe()
	var log strings.Builder
	status := make(chan int, 1)
	go func() {
		status <- execute(ctx, &console{out: out, err: lockedWriter{new(sync.Mutex), &log}}, append(args, "--addr", "127.0.0.1:0"))
		out.Close()
	}()
	t.Cleanup(func() {
		if stop(); <-status != exitOK {
			t.Errorf("serve failed: %s", &log)
		}
	})
	var first []string
	for scanner := bufio.NewScanner(printed); len(first) < lines && scanner.Scan(); {
		first = append(first, scanner.Text())
	}
	go func() { _, _ = io.Copy(io.Discard, printed) }()
	if len(first) < lines {
		t.Fatalf("serve printed only %q", first)
	}
	return first
}

type lockedWriter struct {
	*sync.Mutex
	to io.Writer
}

func (w lockedWriter) Write(p []byte) (int, error) {
	w.Lock()
	defer w.Unlock()
	return w.to.Write(p)
}

func lastWord(line string) string { return line[strings.LastIndex(line, " ")+1:] }

// succeeds runs a command, and returns what it prints.
func succeeds(t *testing.T, args ...string) string {
	t.Helper()
	got := espalier(t, "", args...)
	if got.status != exitOK {
		t.Fatalf("%v: %+v", args, got)
	}
	return got.out
}

func isRefused(t *testing.T, status int, message string, args ...string) {
	t.Helper()
	if got := espalier(t, "", args...); got.status != status || !strings.Contains(got.err, message) {
		t.Errorf("%v: got %+v, want status %d and %q", args, got, status, message)
	}
}

func TestServeIsTheDefaultAndStartsWithAWorkingGrammar(t *testing.T) {
	data := t.TempDir()
	t.Setenv("XDG_DATA_HOME", data)
	server := lastWord(serving(t, 1)[0])
	if out := succeeds(t, "run", "product-weights", "--server", server, "--text", "net 2 kg"); !strings.Contains(out, `"grams":2000`) {
		t.Errorf("got %s", out)
	}
	if _, err := os.Stat(filepath.Join(data, "espalier", "library.db")); err != nil {
		t.Error(err)
	}
}

func TestServeRefusesBadSettingsBeforeItMakesALibrary(t *testing.T) {
	inFolder(t, nil)
	busy, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer busy.Close()
	for message, args := range map[string][]string{
		"loopback":      {"--addr", "0.0.0.0:0"},
		"must be a":     {"--addr", ":0"},
		"in use":        {"--addr", busy.Addr().String()},
		"need --team":   {"--url", "https://grammars.example.com"},
		"no path":       {"--team", "--url", "grammars.example.com"},
		"10.0.0.0/8":    {"--team", "--trusted-proxy", "proxy"},
		"together":      {"--team", "--oidc-issuer", "https://id.example.com"},
		"--oidc-issuer": {"--team", "--oidc-group", "data"},
		"contradicts":   {"--team", "--oidc-issuer", "https://id.example.com", "--oidc-client-id", "c", "--oidc-anyone", "--oidc-group", "data"},
		"http://grammars.example.com is plain HTTP": {"--team", "--url", "http://grammars.example.com"},
		"http://id.example.com is plain HTTP":       {"--team", "--oidc-issuer", "http://id.example.com", "--oidc-client-id", "c"},
	} {
		isRefused(t, exitUsage, message, append([]string{"serve", "--db", "library.db"}, args...)...)
	}
	if _, err := os.Stat("library.db"); err == nil {
		t.Error("a library was made")
	}
}

func TestAccountsFromTheCommandLine(t *testing.T) {
	inFolder(t, map[string]string{"g.esp": "[S] = a"})
	printed := serving(t, 3, "serve", "--team", "--db", "team.db")
	server := lastWord(printed[0])
	if !strings.HasPrefix(lastWord(printed[2]), server+"/join/") {
		t.Errorf("no link for the first administrator in %q", printed)
	}
	user := func(args ...string) []string { return append(append([]string{"user"}, args...), "--db", "team.db") }
	for _, name := range []string{"owner", "editor"} {
		if got := espalier(t, "correct horse\r\n", user("add", name)...); got.status != exitOK {
			t.Fatalf("got %+v", got)
		}
	}
	isRefused(t, exitUsage, "standard input", user("add", "viewer")...)
	isRefused(t, exitUsage, "last administrator", user("disable", "owner")...)
	isRefused(t, exitUsage, "no account", user("token", "nobody")...)

	t.Setenv("ESPALIER_TOKEN", "")
	isRefused(t, exitUsage, "needs an API token", "push", "g.esp", "--server", server)
	t.Setenv("ESPALIER_TOKEN", succeeds(t, user("token", "editor")...))
	succeeds(t, "push", "g.esp", "--server", server)
	succeeds(t, user("disable", "editor")...)
	isRefused(t, exitUsage, "revoked", "pull", "g", "--server", server)

	t.Setenv("ESPALIER_TOKEN", succeeds(t, user("token", "owner")...))
	isRefused(t, exitUsage, "no grammar", "pull", "g", "--server", server)
	succeeds(t, user("transfer", "editor", "owner")...)
	succeeds(t, "pull", "g", "--server", server)

	succeeds(t, user("enable", "editor")...)
	succeeds(t, user("admin", "editor")...)
	succeeds(t, user("admin", "owner", "--revoke")...)
	if got := succeeds(t, user("list")...); got != "editor  administrator\nowner   member\n" {
		t.Errorf("the list is %q", got)
	}
}
