package web

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"
	"github.com/go-chi/chi/v5"
	"github.com/google/go-cmp/cmp"
)

// strictDocument is the OpenAPI document, in which a field that it does not name is an error too.
var strictDocument = sync.OnceValues(func() (*openapi3.T, routers.Router) {
	closed := bytes.ReplaceAll(openAPIDocument, []byte(`"properties":`), []byte(`"additionalProperties": false, "properties":`))
	document, err := openapi3.NewLoader().LoadFromData(closed)
	if err != nil {
		panic(err)
	}
	router, err := legacy.NewRouter(document) // which validates it
	if err != nil {
		panic(err)
	}
	return document, router
})

// conform holds an answer of the API to the document, and so the request if it succeeded.
func conform(request *http.Request, body []byte, answer reply) {
	answer.t.Helper()
	_, router := strictDocument()
	local := request.Clone(context.Background())
	local.URL.Scheme, local.URL.Host, local.Body = "", "", io.NopCloser(bytes.NewReader(body))
	route, parameters, err := router.FindRoute(local)
	if err != nil {
		return // TestOpenAPIListsEveryRoute shows that this is no route of the API
	}
	local.Header.Set("Content-Type", "application/json")
	input := &openapi3filter.RequestValidationInput{Request: local, PathParams: parameters, Route: route, Options: &openapi3filter.Options{
		AuthenticationFunc: openapi3filter.NoopAuthenticationFunc,
		ExcludeRequestBody: !json.Valid(body) || route.Operation.RequestBody == nil || route.Operation.RequestBody.Value.Content["*/*"] != nil,
	}}
	if err := openapi3filter.ValidateRequest(local.Context(), input); err != nil && answer.status < 300 {
		answer.t.Errorf("%s succeeded, but the document does not allow it: %.400v", answer.route, err)
	}
	if answer.status < 300 && route.Operation.Responses.Status(answer.status) == nil {
		answer.t.Errorf("%s: the document has no status %d", answer.route, answer.status)
	}
	output := &openapi3filter.ResponseValidationInput{RequestValidationInput: input, Status: answer.status, Header: answer.header}
	if err := openapi3filter.ValidateResponse(local.Context(), output.SetBodyBytes([]byte(answer.body))); err != nil {
		answer.t.Errorf("%s: the answer is not as documented: %.400v", answer.route, err)
	}
}

// allRoutes returns each as "GET /pattern".
func allRoutes(t *testing.T, router chi.Router) (routes []string) {
	t.Helper()
	err := chi.Walk(router, func(method, pattern string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		routes = append(routes, method+" "+pattern)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(routes)
	return routes
}

func TestOpenAPIListsEveryRoute(t *testing.T) {
	site := startSite(t, Config{Team: true})
	served := slices.DeleteFunc(allRoutes(t, site.router), func(route string) bool { return !strings.Contains(route, apiRoot) })
	document, router := strictDocument()
	var documented []string
	for path, item := range document.Paths.Map() {
		for method := range item.Operations() {
			documented = append(documented, method+" "+apiRoot+path)
			if _, _, err := router.FindRoute(httptest.NewRequest(method, apiRoot+strings.NewReplacer("{", "", "}", "").Replace(path), nil)); err != nil {
				t.Errorf("answers of %s %s would go unchecked: %v", method, path, err)
			}
		}
	}
	slices.Sort(documented)
	if diff := cmp.Diff(served, documented); diff != "" {
		t.Errorf("-served +documented:\n%s", diff)
	}
	site.member(t, "owner").api("GET /openapi.json").is(200).has("openapi", "3.0.3")
}

func TestAQueryThatWouldBeIgnoredIsRefused(t *testing.T) {
	owner := startSite(t, Config{Team: true}).member(t, "owner")
	for query, message := range map[string]string{
		"GET /grammars?qq=x":              `unknown parameter \"qq\"; this route takes archived, q`,
		"GET /me?q=x":                     "takes none",
		"GET /grammars?q=a&q=b":           "2 times",
		"GET /grammars?archived=yes":      "true or false",
		"GET /grammars?q=a;archived=true": "cannot be read",
	} {
		if got := owner.api(query).is(400); !strings.Contains(got.body, message) {
			t.Errorf("%s: got %s, want %q", query, got.body, message)
		}
	}
	owner.api("GET /grammars?q=a&archived=true").is(200)
}
