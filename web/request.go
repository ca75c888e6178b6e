package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/go-chi/chi/v5"

	"github.com/espalier-ide/espalier/core"
)

// transferTimeout bounds the sending of a body. The server has no such timeout
// of its own, since that would also end sockets and long parses.
const transferTimeout = 10 * time.Minute

// readBody reads a request's body, and refuses one past the limit that flag sets.
func readBody(w http.ResponseWriter, r *http.Request, limit int64, flag string) ([]byte, error) {
	tooLarge := refuse(http.StatusRequestEntityTooLarge, "the request is larger than the limit of %s (%s)", byteSize(limit), flag)
	if r.ContentLength > limit {
		return nil, tooLarge
	}
	controller := http.NewResponseController(w)
	if controller.SetReadDeadline(time.Now().Add(transferTimeout)) == nil {
		defer func() { _ = controller.SetReadDeadline(time.Time{}) }() // or it would cancel the request's context later
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, limit))
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, tooLarge
	} else if err != nil {
		return nil, refuse(http.StatusBadRequest, "the request broke off: %v", err)
	}
	return body, nil
}

// readJSON decodes a request's body into a struct, which must have each of its fields. An empty body is like {}.
func (s *server) readJSON(w http.ResponseWriter, r *http.Request, into any) error {
	body, err := readBody(w, r, s.config.MaxRequestBytes, "--max-request-bytes")
	if err != nil {
		return err
	}
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	if len(bytes.TrimSpace(body)) == 0 {
		return nil
	}
	if !utf8.Valid(body) { // encoding/json would change the text and say nothing
		return refuse(http.StatusBadRequest, "the request is not UTF-8, as JSON must be")
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields() // a misspelt option would give another result, in silence
	err = decoder.Decode(into)
	if err == nil && len(bytes.TrimSpace(body[decoder.InputOffset():])) > 0 {
		return refuse(http.StatusBadRequest, "the request is not valid JSON: more follows its end, at byte %d", decoder.InputOffset())
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return refuse(http.StatusBadRequest, "the request is not valid JSON: it breaks off at byte %d", len(body))
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if wrong.Field == "" {
			return refuse(http.StatusBadRequest, "the request must be a JSON object")
		}
		return refuse(http.StatusBadRequest, "%q cannot hold a JSON %s", wrong.Field, wrong.Value)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return refuse(http.StatusBadRequest, "the request is not valid JSON: %v, at byte %d", err, syntax.Offset)
	}
	if err != nil {
		return refuse(http.StatusBadRequest, "%s", strings.TrimPrefix(err.Error(), "json: "))
	}
	return nil
}

// asUTF8 converts an uploaded list or grammar from the encoding that ?encoding= names.
func asUTF8(r *http.Request, filename string, content []byte) ([]byte, error) {
	text, err := core.DecodeText(content, r.URL.Query().Get("encoding"))
	if err != nil {
		return nil, refuse(http.StatusUnprocessableEntity, "%s: %v; choose the file's encoding (?encoding=, or --encoding)", filename, err)
	}
	return []byte(text), nil
}

// number returns a positive number in the route's path.
func number(r *http.Request, parameter string) (int, error) {
	return positive(chi.URLParam(r, parameter))
}

func positive(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return 0, refuse(http.StatusNotFound, "%.40q is not a number from 1 up", text)
	}
	return n, nil
}

// isSet reports whether a query parameter is 1 or true.
func isSet(r *http.Request, parameter string) bool {
	on, _ := strconv.ParseBool(r.URL.Query().Get(parameter))
	return on
}

func mediaType(r *http.Request) string {
	kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	return kind
}
