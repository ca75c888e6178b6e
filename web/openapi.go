package web

import (
	_ "embed"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/go-chi/chi/v5"
)

// openAPIDocument describes the API. The tests hold the routes, and every answer that they get, to it.
//
//go:embed openapi.json
var openAPIDocument []byte

func openAPI(w http.ResponseWriter, _ *http.Request) error {
	return send(w, http.StatusOK, "application/json", openAPIDocument)
}

type apiParameter struct {
	Ref      string `json:"$ref"`
	Name, In string
	Schema   struct{ Type string }
}

// queryTypes gives, for a route such as "get /grammars", the type of each query parameter in the document.
var queryTypes = sync.OnceValue(func() map[string]map[string]string {
	var document struct {
		Paths      map[string]map[string]json.RawMessage
		Components struct{ Parameters map[string]apiParameter }
	}
	if err := json.Unmarshal(openAPIDocument, &document); err != nil {
		panic(err)
	}
	routes := map[string]map[string]string{}
	for pattern, item := range document.Paths {
		for method, raw := range item {
			var operation struct{ Parameters []apiParameter }
			if json.Unmarshal(raw, &operation) != nil {
				continue // the list of the path's own parameters
			}
			types := map[string]string{}
			for _, p := range operation.Parameters {
				if p.Ref != "" {
					p = document.Components.Parameters[path.Base(p.Ref)]
				}
				if p.In == "query" {
					types[p.Name] = p.Schema.Type
				}
			}
			routes[method+" "+pattern] = types
		}
	}
	return routes
})

// knownParameters refuses a query that a handler would pass over in silence, such as a misspelt ?version=.
func (s *server) knownParameters(next http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		query, err := url.ParseQuery(r.URL.RawQuery)
		if err != nil {
			return refuse(http.StatusBadRequest, "the query cannot be read: %v", err)
		}
		method := strings.Replace(strings.ToLower(r.Method), "head", "get", 1)
		types := queryTypes()[method+" "+strings.TrimPrefix(chi.RouteContext(r.Context()).RoutePattern(), apiRoot)]
		for _, name := range slices.Sorted(maps.Keys(query)) {
			if err := checkParameter(name, query[name], types); err != nil {
				return err
			}
		}
		next.ServeHTTP(w, r)
		return nil
	})
}

func checkParameter(name string, values []string, types map[string]string) error {
	kind, known := types[name]
	_, notBoolean := strconv.ParseBool(values[0])
	switch {
	case !known && len(types) == 0:
		return refuse(http.StatusBadRequest, "unknown parameter %.80q; this route takes none", name)
	case !known:
		return refuse(http.StatusBadRequest, "unknown parameter %.80q; this route takes %s", name, strings.Join(slices.Sorted(maps.Keys(types)), ", "))
	case len(values) > 1 && kind != "array":
		return refuse(http.StatusBadRequest, "the parameter %s is given %d times", name, len(values))
	case kind == "boolean" && values[0] != "" && notBoolean != nil:
		return refuse(http.StatusBadRequest, "the parameter %s is true or false, not %.80q", name, values[0])
	}
	return nil
}
