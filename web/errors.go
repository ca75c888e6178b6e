package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/templates"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// refusal is an error with a status of its own, and a message for whoever asked.
type refusal struct {
	status  int
	message string
}

func (r *refusal) Error() string { return r.message }

func refuse(status int, format string, args ...any) error {
	return &refusal{status, fmt.Sprintf(format, args...)}
}

// handler answers a request, or else returns an error.
type handler = func(http.ResponseWriter, *http.Request) error

// handle adapts a handler, whose error it shows as JSON or as a page.
func (s *server) handle(h handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if err := h(w, r); err != nil {
			s.writeError(w, r, err)
		}
	}
}

// writeError answers with an error. It breaks off an answer that has begun, so that a part cannot pass for the whole.
func (s *server) writeError(w http.ResponseWriter, r *http.Request, err error) {
	if t := transferOf(w); t != nil && t.begun {
		if r.Context().Err() == nil { // or else the client has gone
			s.log.Error("an answer broke off", "error", err)
		}
		panic(http.ErrAbortHandler)
	}
	status, message := s.describe(err)
	w.Header().Del("Content-Disposition")
	w.Header().Del("Content-Length")
	if status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "5")
	}
	switch {
	case !wantsPage(r):
		if status == http.StatusUnauthorized {
			w.Header().Set("WWW-Authenticate", `Bearer realm="espalier"`)
		}
		body := map[string]any{"error": message}
		if broken, ok := errors.AsType[*core.CompileError](err); ok {
			body["diagnostics"] = broken.Diagnostics
		}
		err = writeJSON(w, status, body)
	case status == http.StatusUnauthorized && !s.config.Team:
		err = render(w, r, status, templates.Locked())
	case status == http.StatusUnauthorized:
		http.Redirect(w, r, "/signin?next="+url.QueryEscape(r.URL.RequestURI()), http.StatusSeeOther)
		return
	case status == http.StatusNotFound && s.renamedPage(r) != "":
		http.Redirect(w, r, s.renamedPage(r), http.StatusFound)
		return
	default:
		err = render(w, r, status, templates.Error(s.visitor(r), status, message))
	}
	if err != nil {
		s.log.Error("cannot show an error", "error", err)
	}
}

// wantsPage tells a browser that follows a link from a program or a script.
func wantsPage(r *http.Request) bool {
	if strings.HasPrefix(r.URL.Path, "/api/") || r.Header.Get("Upgrade") != "" {
		return false
	}
	return strings.Contains(r.Header.Get("Accept"), "text/html")
}

var storeStatuses = map[error]int{
	store.ErrNotFound:  http.StatusNotFound,
	store.ErrForbidden: http.StatusForbidden,
	store.ErrConflict:  http.StatusConflict,
	store.ErrStale:     http.StatusPreconditionFailed,
	store.ErrInvalid:   http.StatusBadRequest,
	store.ErrTooLarge:  http.StatusRequestEntityTooLarge,
	store.ErrBusy:      http.StatusServiceUnavailable,
	store.ErrDamaged:   http.StatusInternalServerError,
	store.ErrFull:      http.StatusInsufficientStorage,
}

var refusalStatuses = map[schedule.Reason]int{
	schedule.TooMany:  http.StatusTooManyRequests,
	schedule.TooLarge: http.StatusRequestEntityTooLarge,
	schedule.TooLong:  http.StatusServiceUnavailable,
	schedule.Busy:     http.StatusServiceUnavailable,
}

// statusClientGone is what proxies log for a request that its client gave up.
const statusClientGone = 499

// describe returns an error's status, and a message that is safe to show. An
// unexpected error is logged, and not shown.
func (s *server) describe(err error) (status int, message string) {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r.status, r.message
	}
	if broken, ok := errors.AsType[*core.CompileError](err); ok {
		return http.StatusUnprocessableEntity, firstError(broken).String()
	}
	if r, ok := errors.AsType[*schedule.Refusal](err); ok {
		return refusalStatuses[r.Reason], r.Error()
	}
	if large, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return http.StatusRequestEntityTooLarge, "the request is larger than the limit of " + byteSize(large.Limit)
	}
	cause := err
	err = store.Explain(err)
	switch _, unfetched := errors.AsType[*core.FetchError](err); {
	case errors.Is(err, context.DeadlineExceeded):
		return http.StatusServiceUnavailable, fmt.Sprintf("the work took longer than the limit of %s (--request-timeout)", s.config.RequestTimeout)
	case errors.Is(err, context.Canceled):
		return statusClientGone, "the request was cancelled"
	case unfetched: // The answer names no source, since that may stand in a private import.
		s.log.Error("cannot fetch from the library", "error", err)
		return http.StatusInternalServerError, "a grammar or list could not be fetched from the library; the server's log has the cause"
	case errors.Is(err, store.ErrFull):
		s.log.Error("the disk is full")
	case errors.Is(err, store.ErrDamaged):
		s.log.Error("the library is damaged", "error", cause)
	}
	for kind, status := range storeStatuses {
		if errors.Is(err, kind) {
			return status, err.Error()
		}
	}
	s.log.Error("request failed", "error", err)
	return http.StatusInternalServerError, "something went wrong on the server; its log has the cause"
}

func firstError(broken *core.CompileError) core.Diagnostic {
	return broken.Diagnostics[slices.IndexFunc(broken.Diagnostics, func(d core.Diagnostic) bool { return d.Severity == "error" })]
}

// byteSize writes a limit as people do.
func byteSize(n int64) string {
	if n%(1<<20) == 0 {
		return fmt.Sprintf("%d MiB", n>>20)
	}
	return fmt.Sprintf("%d bytes", n)
}

// usersFault marks an error of core as caused by the request, which it is unless time ran out or the library failed.
func usersFault(ctx context.Context, err error) error {
	if err == nil || ctx.Err() != nil {
		return cmp.Or(ctx.Err(), err)
	}
	_, broken := errors.AsType[*core.CompileError](err)
	_, failed := errors.AsType[*core.FetchError](err)
	_, refused := errors.AsType[*schedule.Refusal](err)
	if broken || failed || refused {
		return err
	}
	return refuse(http.StatusBadRequest, "%v", err)
}
