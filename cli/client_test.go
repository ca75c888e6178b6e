package cli

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestTheClientKeepsSecretsOutOfPlainHTTP(t *testing.T) {
	for _, c := range []struct {
		server, token  string
		allowed, sends bool
	}{
		{server: "http://grammars.example.com", token: "t"},
		{server: "HTTP://192.0.2.1:8080", token: "t"},
		{server: "http://localhost.example.com", token: "t"},
		{server: "http://grammars.example.com/?token=t"},
		{server: "http://name:password@grammars.example.com"},
		{server: "http://grammars.example.com", token: "t", allowed: true, sends: true},
		{server: "http://grammars.example.com", sends: true},
		{server: "https://grammars.example.com", token: "t", sends: true},
		{server: "http://localhost:9000", token: "t", sends: true},
		{server: "http://[::1]:9000", token: "t", sends: true},
	} {
		t.Setenv("ESPALIER_TOKEN", c.token)
		client, err := libraryFlags{Server: c.server, AllowHTTP: c.allowed}.dial()
		if err != nil {
			t.Fatal(err)
		}
		sent := false
		client.http.Transport = handlerTransport{http.HandlerFunc(func(http.ResponseWriter, *http.Request) { sent = true })}
		_, _, err = client.send(t.Context(), "GET /me", nil, nil)
		if sent != c.sends || !sent && !strings.Contains(err.Error(), "--allow-http") {
			t.Errorf("%+v: sent is %t, with %v", c, sent, err)
		}
	}
}

// Package http exempts only the lower-case localhost from HTTP_PROXY.
func TestLoopbackIsNeverReachedThroughAProxy(t *testing.T) {
	client, err := dial("http://LOCALHOST:9000")
	if err != nil || client.http.Transport.(*http.Transport).Proxy != nil {
		t.Errorf("a proxy may be used (%v)", err)
	}
}

func TestTheTokenFollowsNoRedirect(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/elsewhere" || r.Header.Get("Authorization") != "Bearer printed" {
			t.Errorf("%s is asked with %v", r.URL, r.Header)
		}
		http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
	}))
	defer server.Close()
	isRefused(t, exitUsage, "redirects", "run", "g", "--server", server.URL+"/?token=printed", "--text", "a")
}
