package web

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"

	"github.com/espalier-ide/espalier/store"
)

// testSite is a server on a new library.
type testSite struct {
	*server
	router chi.Router
	url    string
	path   string // of the library
}

func startSite(t *testing.T, config Config) *testSite {
	t.Helper()
	path := filepath.Join(t.TempDir(), "library.db")
	library, err := store.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	s, err := newServer(library, config)
	if err != nil {
		t.Fatal(err)
	}
	router := s.routes()
	listening := httptest.NewServer(router)
	t.Cleanup(func() { s.closeSockets(); listening.Close(); library.Close() })
	return &testSite{s, router, listening.URL, path}
}

// caller makes requests as somebody. Every answer of the API is held to the OpenAPI document.
type caller struct {
	t      *testing.T
	site   *testSite
	header http.Header
	share  string
}

func (s *testSite) anybody(t *testing.T) caller { return caller{t: t, site: s, header: http.Header{}} }

const testPassword = "correct horse"

// member makes an account, of which the first is the administrator, and calls with its token.
func (s *testSite) member(t *testing.T, name string) caller {
	t.Helper()
	user, err := s.store.AddUser(t.Context(), name, testPassword, false)
	if err != nil {
		t.Fatal(err)
	}
	token, err := s.store.NewToken(t.Context(), user.ID, "tests")
	if err != nil {
		t.Fatal(err)
	}
	return s.anybody(t).with("Authorization", "Bearer "+token.Value)
}

func (c caller) with(header, value string) caller {
	c.header = c.header.Clone()
	c.header.Set(header, value)
	return c
}

// object is a request's JSON body.
type object = map[string]any

// raw is a body that is sent as it is.
type raw string

// api calls a route such as "GET /grammars" below /api/v1.
func (c caller) api(route string, body ...any) reply {
	c.t.Helper()
	return c.do(strings.Replace(route, " ", " "+apiRoot, 1), body...)
}

func (c caller) do(route string, body ...any) reply {
	c.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	var content []byte
	if len(body) > 0 {
		if text, ok := body[0].(raw); ok {
			content = []byte(text)
		} else {
			content, _ = json.Marshal(body[0])
		}
	}
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.site.url+path, bytes.NewReader(content))
	if err != nil {
		c.t.Fatal(err)
	}
	request.Header, request.Host = c.header.Clone(), c.header.Get("Host")
	if c.share != "" {
		request.URL.RawQuery = strings.TrimPrefix(request.URL.RawQuery+"&share="+c.share, "&")
	}
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		c.t.Fatal(err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil {
		c.t.Fatal(err)
	}
	r := reply{c.t, route, response.StatusCode, response.Header, string(answer)}
	conform(request, content, r)
	return r
}

// save puts a draft, and publish makes a version of it too.
func (c caller) save(name, source string, samples ...string) {
	c.t.Helper()
	if r := c.api("PUT /grammars/"+name, object{"source": source, "samples": append([]string{}, samples...)}); r.status > 201 {
		r.is(200)
	}
}

func (c caller) publish(name, source string, samples ...string) {
	c.t.Helper()
	c.save(name, source, samples...)
	c.api("POST /grammars/"+name+"/versions", object{"override": true}).is(201)
}

// run parses one text with a grammar of the library.
func (c caller) run(grammar, text string) reply {
	c.t.Helper()
	return c.api("POST /parse", object{"grammar": grammar, "texts": []string{text}})
}

type reply struct {
	t      *testing.T
	route  string
	status int
	header http.Header
	body   string
}

func (r reply) is(status int) reply {
	r.t.Helper()
	if r.status != status {
		r.t.Fatalf("%s: status %d, want %d: %.600s", r.route, r.status, status, r.body)
	}
	return r
}

func (r reply) says(parts ...string) reply {
	r.t.Helper()
	for _, part := range parts {
		if !strings.Contains(r.body, part) {
			r.t.Errorf("%s: no %q in %.900s", r.route, part, r.body)
		}
	}
	return r
}

func (r reply) omits(parts ...string) reply {
	r.t.Helper()
	for _, part := range parts {
		if strings.Contains(r.body, part) {
			r.t.Errorf("%s: %q is in %.900s", r.route, part, r.body)
		}
	}
	return r
}

// at returns what a path such as "results.0.status" leads to, as text. # is a list's length.
func (r reply) at(path string) string {
	r.t.Helper()
	var v any
	if err := json.Unmarshal([]byte(r.body), &v); err != nil {
		r.t.Fatalf("%s: %v in %.600s", r.route, err, r.body)
	}
	for step := range strings.SplitSeq(path, ".") {
		switch parent := v.(type) {
		case object:
			v = parent[step]
		case []any:
			v = nil
			if i, err := strconv.Atoi(step); err == nil && i < len(parent) {
				v = parent[i]
			} else if step == "#" {
				v = len(parent)
			}
		default:
			v = nil
		}
	}
	return fmt.Sprint(v)
}

// has checks pairs of a path and its value.
func (r reply) has(pairs ...any) reply {
	r.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if got, want := r.at(pairs[i].(string)), fmt.Sprint(pairs[i+1]); got != want {
			r.t.Errorf("%s: %s is %q, want %q, in %.900s", r.route, pairs[i], got, want, r.body)
		}
	}
	return r
}

// gives checks the value of the first match.
func (r reply) gives(value any) {
	r.t.Helper()
	r.is(200).has("results.0.matches.0.value", value)
}

// field returns a member of the answer as it is.
func (r reply) field(name string) json.RawMessage {
	r.t.Helper()
	var fields map[string]json.RawMessage
	if err := json.Unmarshal([]byte(r.body), &fields); err != nil {
		r.t.Fatal(err)
	}
	return fields[name]
}
