package web

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-chi/chi/v5"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// readBody reads a request's body, and refuses one past the limit that flag sets. Its memory is charged to the request.
func readBody(w http.ResponseWriter, r *http.Request, limit int64, flag string) (body []byte, err error) {
	tooLarge := refuse(http.StatusRequestEntityTooLarge, "the request is larger than the limit of %s (%s)", byteSize(limit), flag)
	if r.ContentLength > limit {
		return nil, tooLarge
	}
	for reader := http.MaxBytesReader(w, r.Body, limit); err == nil; {
		if len(body) == cap(body) {
			size := min(max(r.ContentLength, 2*int64(len(body)), 512), limit) + 1 // a byte more, to meet the end
			if err := schedule.Hold(r.Context(), size-int64(len(body))); err != nil {
				return nil, err
			}
			body = append(make([]byte, 0, size), body...)
		}
		var n int
		n, err = reader.Read(body[len(body):cap(body)])
		body = body[:len(body)+n]
	}
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, tooLarge
	} else if !errors.Is(err, io.EOF) {
		return nil, brokenOff(err)
	}
	return body, nil
}

// brokenOff explains why a request's body could not be read.
func brokenOff(err error) error {
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return refuse(http.StatusRequestTimeout, "the request came too slowly: the server waits %s for each %d KiB", transferTimeout, transferPiece>>10)
	}
	return refuse(http.StatusBadRequest, "the request broke off: %v", err)
}

// The memory of a decoded JSON value besides its text, in a slice that grows; and what an object takes more.
const (
	valueBytes  = 40
	objectBytes = 160
)

// countValues counts the commas between the values of a JSON text, and its objects.
func countValues(text []byte) (commas, objects int64) {
	quoted := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case c == ',' && !quoted:
			commas++
		case c == '{' && !quoted:
			objects++
		}
	}
	return commas, objects
}

// readJSON decodes a request's body into a struct, which must have each of its fields. An empty body is like {}.
func (s *server) readJSON(w http.ResponseWriter, r *http.Request, into any) error {
	body, err := s.readRequest(w, r)
	if err != nil {
		return err
	}
	return decodeJSON(r.Context(), body, into)
}

// readRequest reads a body that is no upload.
func (s *server) readRequest(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	return readBody(w, r, s.config.MaxRequestBytes, "--max-request-bytes")
}

func decodeJSON(ctx context.Context, body []byte, into any) error {
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	if len(bytes.TrimSpace(body)) == 0 {
		return nil
	}
	if !utf8.Valid(body) { // encoding/json would change the text and say nothing
		return refuse(http.StatusBadRequest, "the request is not UTF-8, as JSON must be")
	}
	commas, objects := countValues(body)
	// The decoder copies the text, and so do its strings.
	if err := schedule.Hold(ctx, 2*int64(len(body))+valueBytes*commas+objectBytes*objects); err != nil {
		return err
	}
	decoder := json.NewDecoder(schedule.Reader(ctx, bytes.NewReader(body)))
	decoder.DisallowUnknownFields() // a misspelt option would give another result, in silence
	err := decoder.Decode(into)
	if err == nil && len(bytes.TrimSpace(body[decoder.InputOffset():])) > 0 {
		return refuse(http.StatusBadRequest, "the request is not valid JSON: more follows its end, at byte %d", decoder.InputOffset())
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return refuse(http.StatusBadRequest, "the request is not valid JSON: it breaks off at byte %d", len(body))
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if wrong.Field == "" {
			return refuse(http.StatusBadRequest, "the request must be a JSON object")
		}
		// The path also names the Go structs that are embedded, and only those have capitals.
		keys := slices.DeleteFunc(strings.Split(wrong.Field, "."), func(key string) bool { return key != strings.ToLower(key) })
		return refuse(http.StatusBadRequest, "%q cannot hold a JSON %s", strings.Join(keys, "."), wrong.Value)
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
	if r.URL.Query().Get("encoding") == "" && utf8.Valid(content) && !bytes.HasPrefix(content, []byte("\ufeff")) {
		return content, nil
	}
	if err := schedule.Hold(r.Context(), 3*int64(len(content))); err != nil {
		return nil, err
	}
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

// pathValue undoes the escapes that chi leaves in a parameter, as in "owner%40example.com".
func pathValue(r *http.Request, parameter string) string {
	value := chi.URLParam(r, parameter)
	if plain, err := url.PathUnescape(value); err == nil {
		return plain
	}
	return value
}

func oneOf(field, value string, allowed ...string) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return refuse(http.StatusBadRequest, "%q must be one of %s", field, strings.Join(allowed, ", "))
}
