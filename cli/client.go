package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"mime"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web"
)

// apiClient calls a library's HTTP API.
type apiClient struct {
	base, token string
	http        *http.Client
	exposed     bool // a secret would cross a network unencrypted, so every call is refused
}

// callTimeout keeps a nightly job from waiting for ever on a server that hangs.
const callTimeout = 15 * time.Minute

// dial also takes the address that a server without a team prints, with its token.
func dial(server string) (*apiClient, error) {
	u, err := url.Parse(server)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" {
		return nil, fmt.Errorf("--server needs a URL such as https://grammars.example.com, not %q", server)
	}
	token := cmp.Or(u.Query().Get("token"), strings.TrimSpace(os.Getenv("ESPALIER_TOKEN")))
	u.RawQuery, u.Fragment = "", ""
	transport := http.DefaultTransport.(*http.Transport).Clone()
	if u.Scheme == "http" && !web.IsExposed(u) {
		transport.Proxy = nil // HTTP_PROXY would take the token off this machine
	}
	return &apiClient{
		base:    strings.TrimSuffix(strings.TrimRight(u.String(), "/"), "/api/v1"),
		token:   token,
		exposed: web.IsExposed(u) && (token != "" || u.User != nil),
		http: &http.Client{Transport: transport, Timeout: callTimeout, CheckRedirect: func(to *http.Request, _ []*http.Request) error {
			// To follow would turn a PUT into a GET and report success, and could take the token to plain HTTP.
			return fmt.Errorf("the server redirects to %s://%s; give --server the final address", to.URL.Scheme, to.URL.Host)
		}},
	}, nil
}

// inProcess serves the API on an open library without a socket, so that --db and --server behave alike.
// The cause of a failure, which the API only logs, goes to standard error.
func inProcess(library *store.Store) (*apiClient, error) {
	api, err := web.API(library, web.Config{
		MaxGrammarBytes: core.DefaultMaxGrammarBytes, MaxRequestBytes: 2 * core.DefaultMaxGrammarBytes,
		Log: slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError})),
	})
	return &apiClient{base: "http://localhost", http: &http.Client{Transport: handlerTransport{api}}}, err
}

type handlerTransport struct{ http.Handler }

func (t handlerTransport) RoundTrip(r *http.Request) (_ *http.Response, err error) {
	defer func() {
		if cause := recover(); cause != nil { // the API lets only http.ErrAbortHandler through
			err = errors.New("the answer broke off")
		}
	}()
	recorder := httptest.NewRecorder()
	t.ServeHTTP(recorder, r)
	return recorder.Result(), nil
}

// send makes a call such as "GET /grammars", and returns the answer if it is a success.
// A grammar's errors come back as a *core.CompileError.
func (c *apiClient) send(ctx context.Context, route string, header http.Header, body []byte) ([]byte, http.Header, error) {
	if c.exposed {
		return nil, nil, errors.New("plain HTTP would show your token or password to the network; give --server an https address, or add --allow-http if the network is safe")
	}
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(ctx, method, c.base+"/api/v1"+path, bytes.NewReader(body))
	if err != nil {
		return nil, nil, err
	}
	maps.Copy(request.Header, header)
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	response, err := c.http.Do(request)
	if failed, ok := errors.AsType[*url.Error](err); ok {
		return nil, nil, fmt.Errorf("cannot reach %s: %w", c.base, failed.Err)
	} else if err != nil {
		return nil, nil, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode >= http.StatusMultipleChoices {
		err = c.refusal(response, answer)
	}
	return answer, response.Header, err
}

func (c *apiClient) refusal(response *http.Response, answer []byte) error {
	var refusal struct {
		Error       string
		Diagnostics []core.Diagnostic
	}
	switch err := json.Unmarshal(answer, &refusal); {
	case err != nil || refusal.Error == "":
		return fmt.Errorf("%s answered %s, and not as an Espalier does", c.base, response.Status)
	case response.StatusCode == http.StatusUnauthorized && c.token == "":
		return fmt.Errorf("%s needs an API token in ESPALIER_TOKEN; make one at %[1]s/account, or without a team use the one in the address that it printed", c.base)
	case response.StatusCode == http.StatusUnauthorized:
		return fmt.Errorf("%s does not know the token in ESPALIER_TOKEN; it may have been revoked", c.base)
	case len(refusal.Diagnostics) > 0:
		return &core.CompileError{Diagnostics: refusal.Diagnostics}
	}
	return &apiError{response.StatusCode, refusal.Error}
}

// apiError is the library's refusal of a call.
type apiError struct {
	status  int
	message string
}

func (e *apiError) Error() string { return e.message }

func hasStatus(err error, status int) bool {
	refused, ok := errors.AsType[*apiError](err)
	return ok && refused.status == status
}

// call sends a request as JSON, unless it is []byte, and decodes the answer, unless that is nil.
func (c *apiClient) call(ctx context.Context, route string, header http.Header, request, answer any) (err error) {
	body, raw := request.([]byte)
	if !raw && request != nil {
		if body, err = json.Marshal(request); err != nil {
			return err
		}
	}
	if body, _, err = c.send(ctx, route, header, body); err != nil || answer == nil {
		return err
	}
	if err := json.Unmarshal(body, answer); err != nil {
		return fmt.Errorf("%s does not answer as an Espalier does: %w", c.base, err)
	}
	return nil
}

// download returns a file and the name that the server gives it.
func (c *apiClient) download(ctx context.Context, path string, query url.Values) (name string, content []byte, header http.Header, err error) {
	if content, header, err = c.send(ctx, "GET "+path+"?"+query.Encode(), nil, nil); err != nil {
		return "", nil, nil, err
	}
	_, disposition, _ := mime.ParseMediaType(header.Get("Content-Disposition"))
	if disposition["filename"] == "" {
		return "", nil, nil, fmt.Errorf("%s does not answer as an Espalier does", c.base)
	}
	return disposition["filename"], content, header, nil
}

// Resolve makes the server's library a core.Resolver.
func (c *apiClient) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	query := url.Values{"source": {ref.Source}, "from": {ref.From}, "list": {strconv.FormatBool(ref.List)}}
	name, content, header, err := c.download(ctx, "/resolve", query)
	if hasStatus(err, http.StatusNotFound) && hasStatus(c.call(ctx, "GET /me", nil, nil, nil), http.StatusNotFound) {
		err = fmt.Errorf("there is no API at %s; check the path in --server", c.base) // so the 404 said nothing about the source
	}
	if err != nil && !hasStatus(err, http.StatusNotFound) && !hasStatus(err, http.StatusBadRequest) {
		err = &core.FetchError{Err: err}
	}
	return core.Resource{Name: name, Revision: header.Get("ETag"), Read: func() ([]byte, error) { return content, nil }}, err
}
