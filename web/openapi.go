package web

import (
	_ "embed"
	"net/http"
)

// openAPIDocument describes the API. The tests hold the routes, and every answer that they get, to it.
//
//go:embed openapi.json
var openAPIDocument []byte

func openAPI(w http.ResponseWriter, _ *http.Request) error {
	return send(w, http.StatusOK, "application/json", openAPIDocument)
}
