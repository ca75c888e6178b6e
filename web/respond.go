package web

import (
	"bytes"
	"encoding/json"
	"mime"
	"net/http"

	"github.com/a-h/templ"

	"github.com/espalier-ide/espalier/templates"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// writeJSON answers with a value. If it fails, it has written nothing.
func writeJSON(w http.ResponseWriter, status int, value any) error {
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	return send(w, status, "application/json", body.Bytes())
}

// render answers with a page. If it fails, it has written nothing.
func render(w http.ResponseWriter, r *http.Request, status int, page templ.Component) error {
	var body bytes.Buffer
	if err := page.Render(r.Context(), &body); err != nil {
		return err
	}
	return send(w, status, "text/html; charset=utf-8", body.Bytes())
}

// send ends a handler. If it fails, it has written nothing.
func send(w http.ResponseWriter, status int, contentType string, body []byte) error {
	if err := holdAnswer(w, cap(body)); err != nil {
		return err
	}
	return sendCharged(w, status, contentType, body)
}

// sendCharged is send for a body whose memory the request has paid for.
func sendCharged(w http.ResponseWriter, status int, contentType string, body []byte) error {
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(status)
	_, _ = w.Write(body) // which fails only when nobody is left to tell
	return nil
}

// noContent ends a handler that has nothing to say.
func noContent(w http.ResponseWriter) error {
	w.WriteHeader(http.StatusNoContent)
	return nil
}

// attach makes a browser save the response as a file.
func attach(w http.ResponseWriter, filename string) {
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": filename}))
}

// visitor tells a page's frame who looks at it.
func (s *server) visitor(r *http.Request) templates.Visitor {
	who := actor(r)
	return templates.Visitor{Team: s.config.Team, Name: who.Name, Admin: who.Admin}
}

// writeToPage is writeJSON for the protocol's types.
func writeToPage(w http.ResponseWriter, status int, answer any) error {
	data, err := protocol.Marshal(answer)
	if err != nil {
		return err
	}
	return send(w, status, "application/json", data)
}
