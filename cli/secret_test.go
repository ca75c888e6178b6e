//go:build linux

package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

const ownUID, otherUID = 0, 65534

// curlAs returns a server's answer, with its header, to a process of another account.
func curlAs(t *testing.T, uid uint32, args ...string) string {
	t.Helper()
	if os.Geteuid() != ownUID {
		t.Skip("only root can start a process of another account")
	}
	if _, err := exec.LookPath("curl"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("curl is not installed")
	}
	cmd := exec.CommandContext(t.Context(), "curl", append([]string{"--silent", "--show-error", "--include"}, args...)...)
	cmd.Dir, cmd.Env = "/", []string{}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uid, Gid: uid}}
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("curl: %v: %s", err, out)
	}
	return string(out)
}

func answers(t *testing.T, status string, uid uint32, args ...string) {
	t.Helper()
	if got := curlAs(t, uid, args...); !strings.HasPrefix(got, "HTTP/1.1 "+status) {
		t.Errorf("%d asks %q, and gets %.300s", uid, args, got)
	}
}

func cookieFor(t *testing.T, uid uint32, address string) string {
	t.Helper()
	_, line, _ := strings.Cut(curlAs(t, uid, address), "Set-Cookie: ")
	cookie, _, _ := strings.Cut(line, ";")
	return cookie
}

func TestAnotherAccountNeedsThePrintedToken(t *testing.T) {
	inFolder(t, nil)
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	start := func(t *testing.T, db string) (address, grammar, token string) {
		address = lastWord(servingWithToken(t, 1, "serve", "--db", db)[0])
		server, token, _ := strings.Cut(address, "/?token=")
		return address, server + "/api/v1/grammars/product-weights", token
	}
	curlAs(t, ownUID, "--version") // skips the whole test if need be
	var cookie, firstToken string
	t.Run("first start", func(t *testing.T) {
		address, grammar, token := start(t, "one.db")
		answers(t, "401", otherUID, grammar)
		answers(t, "401", otherUID, "-X", "DELETE", grammar)
		answers(t, "401", otherUID, "-H", "Host: localhost", strings.Replace(grammar, "127.0.0.1", "[::ffff:127.0.0.1]", 1))
		answers(t, "200", ownUID, grammar)
		answers(t, "200", otherUID, "-H", "Authorization: Bearer "+token, grammar)
		// The owner's browser also sends its cookie to other accounts' ports.
		answers(t, "401", otherUID, "--cookie", cookieFor(t, ownUID, address), grammar)
		cookie, firstToken = cookieFor(t, otherUID, address), token
	})
	t.Run("restart", func(t *testing.T) {
		_, grammar, _ := start(t, "one.db")
		answers(t, "200", otherUID, "--cookie", cookie, grammar)
		answers(t, "200", otherUID, "-H", "Authorization: Bearer "+firstToken, grammar)
	})
	t.Run("another library", func(t *testing.T) {
		_, grammar, _ := start(t, "two.db")
		answers(t, "401", otherUID, "--cookie", cookie, grammar)
		answers(t, "401", otherUID, "-H", "Authorization: Bearer "+firstToken, grammar)
	})
	if key, err := os.Stat(filepath.Join(os.Getenv("XDG_DATA_HOME"), "espalier", "key")); err != nil || key.Mode().Perm() != 0o600 {
		t.Errorf("the key is %v (%v)", key, err)
	}
}

func TestServingNeedsNoWritableDataFolder(t *testing.T) {
	inFolder(t, nil)
	t.Setenv("XDG_DATA_HOME", os.DevNull)
	address := lastWord(servingWithToken(t, 1, "serve", "--db", "library.db")[0])
	if _, token, _ := strings.Cut(address, "?token="); len(token) < 26 {
		t.Errorf("the address is %s", address)
	}
	succeeds(t, "run", "product-weights", "--server", address, "--text", "2 kg")
}

func TestATeamsBackupAsksForSignIn(t *testing.T) {
	inFolder(t, nil)
	if got := espalier(t, "correct horse\n", "user", "add", "owner", "--db", "team.db"); got.status != exitOK {
		t.Fatalf("got %+v", got)
	}
	token := succeeds(t, "user", "token", "owner", "--db", "team.db")
	succeeds(t, "backup", "copy.db", "--db", "team.db")
	server := lastWord(servingWithToken(t, 1, "serve", "--db", "copy.db")[0])
	run := []string{"run", "product-weights", "--server", server, "--text", "2 kg"}
	t.Setenv("ESPALIER_TOKEN", "")
	isRefused(t, exitUsage, "needs an API token", run...)
	t.Setenv("ESPALIER_TOKEN", token)
	succeeds(t, run...)

	if got := espalier(t, "battery staple\n", "user", "password", "owner", "--db", "copy.db"); got.status != exitOK {
		t.Fatalf("got %+v", got)
	}
	isRefused(t, exitUsage, "revoked", run...)
}
