package web

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// metrics are labelled by route pattern, never by the name of a grammar or a user.
type metrics struct {
	registry *prometheus.Registry
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
	rows     map[core.Status]prometheus.Counter
}

func newMetrics(scheduler *schedule.Scheduler) *metrics {
	m := &metrics{registry: prometheus.NewRegistry(), rows: map[core.Status]prometheus.Counter{}}
	m.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(m.registry)
	m.requests = add.NewCounterVec(prometheus.CounterOpts{
		Name: "espalier_http_requests_total", Help: "Requests answered."}, []string{"method", "route", "status"})
	m.seconds = add.NewHistogramVec(prometheus.HistogramOpts{
		Name: "espalier_http_request_duration_seconds", Help: "The time to answer a request, sockets aside."}, []string{"route"})
	gauge := func(name, help string, read func(schedule.Load) float64) {
		add.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return read(scheduler.Load()) })
	}
	gauge("espalier_heavy_parses", "Texts that hold over 16 MiB, or wait for it.", func(l schedule.Load) float64 { return float64(l.HeavyRows) })
	gauge("espalier_charged_memory_bytes", "Memory that is charged to the budget.", func(l schedule.Load) float64 { return float64(l.Bytes) })
	gauge("espalier_waiting_jobs", "Jobs that wait for a core.", func(l schedule.Load) float64 { return float64(l.Waiting) })
	rows := add.NewCounterVec(prometheus.CounterOpts{Name: "espalier_rows_parsed_total", Help: "Texts parsed."}, []string{"status"})
	for _, status := range []core.Status{core.StatusMatch, core.StatusNoMatch, core.StatusLimit, core.StatusError} {
		m.rows[status] = rows.WithLabelValues(string(status))
	}
	return m
}

func (m *metrics) parsed(status core.Status) { m.rows[status].Inc() }

func (m *metrics) handler() http.HandlerFunc {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{DisableCompression: true}).ServeHTTP
}

// logFields is what later handlers add to a request's line in the log.
type logFields struct{ user string }

type logFieldsKey struct{}

func noteUser(r *http.Request, name string) {
	if fields, ok := r.Context().Value(logFieldsKey{}).(*logFields); ok {
		fields.user = name
	}
}

// observe logs and counts each request. It names the route's pattern, not the
// address, since share links and invitations carry secrets there.
func (s *server) observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		start, fields := time.Now(), new(logFields)
		recorder := middleware.NewWrapResponseWriter(w, r.ProtoMajor)
		defer func() { // also for an answer that breaks off
			took, status := time.Since(start), recorder.Status()
			method, route := r.Method, chi.RouteContext(r.Context()).RoutePattern()
			if route == "" {
				method, route = "", "none" // anybody can make methods up
			}
			if status == 0 && r.Header.Get("Upgrade") != "" {
				status = http.StatusSwitchingProtocols
			} else {
				status = cmp.Or(status, http.StatusOK)
				s.metrics.seconds.WithLabelValues(route).Observe(took.Seconds())
			}
			s.metrics.requests.WithLabelValues(method, route, strconv.Itoa(status)).Inc()
			s.log.LogAttrs(r.Context(), s.logLevel(route, status), "request",
				slog.String("method", r.Method), slog.String("route", route), slog.String("name", chi.URLParam(r, "name")),
				slog.Int("status", status), slog.Int("bytes", recorder.BytesWritten()), slog.Float64("ms", float64(took.Microseconds())/1000),
				slog.String("user", fields.user), slog.String("address", middleware.GetClientIP(r.Context())))
		}()
		next.ServeHTTP(recorder, r.WithContext(context.WithValue(r.Context(), logFieldsKey{}, fields)))
	})
}

// logLevel keeps a single user's terminal quiet, and a team's log free of routine.
func (s *server) logLevel(route string, status int) slog.Level {
	switch {
	case status >= http.StatusInternalServerError:
		return slog.LevelError
	case !s.config.Team, route == "/healthz", route == "/metrics", route == "/static/*":
		return slog.LevelDebug
	}
	return slog.LevelInfo
}

// recovering turns a handler's panic into an unexpected error.
func (s *server) recovering(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer func() {
			switch cause := recover(); cause {
			case nil:
			case http.ErrAbortHandler:
				panic(cause)
			default:
				s.writeError(w, r, fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
			}
		}()
		next.ServeHTTP(w, r)
	})
}
