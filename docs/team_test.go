//go:build integration && linux

package docs_test

import (
	"bufio"
	"crypto/tls"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// teamBlock returns the block of team.md that is fenced with this language and name.
func teamBlock(t *testing.T, language, name string) string {
	for _, block := range fence.FindAllStringSubmatch(pages(t)["team.md"], -1) {
		if block[1] == language && block[2] == name {
			return block[3]
		}
	}
	t.Fatalf("team.md has no %s block", language)
	return ""
}

func (s shell) must(t *testing.T, line string) string {
	t.Helper()
	out, err := s.run(line)
	if err != nil {
		t.Fatalf("%s: %v\n%s", line, err, out)
	}
	return out
}

// start runs a server until stop is called or the test ends.
func start(t *testing.T, cmd *exec.Cmd) (stop func()) {
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	stop = func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		_ = cmd.Wait()
	}
	t.Cleanup(stop)
	return stop
}

func freeAddress(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

func TestTheNginxSnippetLogsNoSecret(t *testing.T) {
	if _, err := exec.LookPath("nginx"); err != nil && os.Getenv("CI") == "" {
		t.Skip("nginx is not installed")
	}
	s, front, back := shell{build(t), t.TempDir()}, freeAddress(t), freeAddress(t)
	serve := exec.Command(filepath.Join(s.bin, "espalier"), "serve", "--team", "--db", filepath.Join(s.dir, "library.db"),
		"--addr", back, "--url", "https://"+front, "--trusted-proxy", "127.0.0.1")
	printed, err := serve.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	stopServer := start(t, serve)
	var invitation string
	for lines := bufio.NewScanner(printed); invitation == "" && lines.Scan(); {
		_, invitation, _ = strings.Cut(lines.Text(), "administrator, open ")
	}

	s.must(t, "openssl req -x509 -newkey ed25519 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem")
	s.write(t, "nginx.conf", fmt.Sprintf(`daemon off; pid nginx.pid; error_log error.log info; events {}
		http {
			access_log access.log;
			client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
			server { listen %s ssl; ssl_protocols TLSv1.3; ssl_certificate cert.pem; ssl_certificate_key key.pem; %s }
		}`, front, strings.ReplaceAll(teamBlock(t, "nginx", ""), "127.0.0.1:8080", back)))
	stopProxy := start(t, exec.Command("nginx", "-p", s.dir, "-e", "error.log", "-c", filepath.Join(s.dir, "nginx.conf")))

	client := http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}} //nolint:gosec // the test's own certificate
	status := func() int {
		for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(50 * time.Millisecond) {
			response, err := client.Get(invitation)
			if err == nil {
				response.Body.Close()
				return response.StatusCode
			} else if time.Now().After(deadline) {
				t.Fatal(err, s.must(t, "cat *.log"))
			}
		}
	}
	if got := status(); got != http.StatusOK {
		t.Errorf("the invitation gives %d", got)
	}
	stopServer()
	if got := status(); got != http.StatusBadGateway {
		t.Errorf("with the server down it gives %d", got)
	}
	stopProxy()
	if logs := s.must(t, "cat *.log"); strings.Contains(logs, filepath.Base(invitation)) {
		t.Errorf("the secret is logged:\n%s", logs)
	}
}

func TestTheRestoredLibraryOpensForTheServersAccount(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can act as the server's account")
	}
	const account = 61234
	folder, err := os.MkdirTemp("", "restore") // t.TempDir's parent is closed to others
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(folder)
	s := shell{build(t), folder}
	s.write(t, "restore.sh", strings.ReplaceAll(teamBlock(t, "sh", "restore.sh"), "/var/lib/espalier", "state"))
	s.must(t, fmt.Sprintf(`set -e; chmod 755 .; install -m 755 "$(command -v espalier)" .
		echo password | espalier user add kept --db state/library.db
		espalier backup --db state/library.db backup.db
		echo password | espalier user add later --db state/library.db
		chown -R %d:%[1]d state
		backup=$PWD/backup.db sh -e restore.sh`, account))

	for name, exists := range map[string]bool{"kept": true, "later": false} {
		token := exec.Command(filepath.Join(folder, "espalier"), "user", "token", name, "--db", filepath.Join(folder, "state/library.db"))
		token.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: account, Gid: account}}
		if out, err := token.CombinedOutput(); (err == nil) != exists {
			t.Errorf("a token for %s: %v\n%s", name, err, out)
		}
	}
}
