package web

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/textdiff"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/publish"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// checker compares grammars for whoever asks. Corpora get a quarter of a request's time.
func (s *server) checker(r *http.Request) *publish.Checker {
	who := actor(r)
	account, until := s.scheduler.For(who), time.Now().Add(s.config.RequestTimeout/4)
	return &publish.Checker{
		Library: s.store, Who: who, Team: s.config.Team, Options: s.compileOptions(who, core.Options{}),
		Compile: account.Compile,
		Test:    func(ctx context.Context, g *core.Grammar) []core.ExampleResult { return s.test(ctx, who, g) },
		Parse:   account.Parse, ParseOptions: s.parseOptions(), Workers: account.Workers(schedule.Slow),
		CorpusUntil: until, ScoreUntil: until,
	}
}

// checkDraft reports what publishing would do. It honours If-Match.
func (s *server) checkDraft(r *http.Request, item store.Item, checker *publish.Checker) (*publish.Report, error) {
	ctx, done := s.working(r)
	defer done()
	draft, err := s.store.DraftSource(ctx, item.ID)
	if err != nil {
		return nil, err
	}
	// Revisions only grow, so a match now was a match when the draft was read.
	if matched, err := s.ifMatch(r, item); err != nil {
		return nil, err
	} else if matched != 0 && matched != draft.Revision {
		return nil, refuse(http.StatusPreconditionFailed, "the draft has just changed; read it again")
	}
	if err := schedule.Hold(ctx, textdiff.Memory(draft.Source, draft.Source)); err != nil {
		return nil, err
	}
	checker.With = strings.FieldsFunc(r.URL.Query().Get("with"), func(r rune) bool { return r == ',' })
	return checker.Check(ctx, item, draft)
}

func (s *server) checkGrammar(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Editor)
	if err != nil {
		return err
	}
	report, err := s.checkDraft(r, item, s.checker(r))
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, report)
}

func (s *server) publish(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Editor)
	if err != nil {
		return err
	}
	var request struct {
		Message  string           `json:"message"`
		Override bool             `json:"override"`
		Checked  *publish.Checked `json:"checked"`
	}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	checker := s.checker(r)
	checker.CorpusUntil = time.Time{} // a corpus informs, but never blocks
	checker.Checked = request.Checked
	report, err := s.checkDraft(r, item, checker)
	if err != nil {
		return err
	}
	if change := report.ChangeSince(request.Checked); change != "" {
		return refuse(http.StatusPreconditionFailed, "%s since the check", change)
	}
	if report.Refusal != "" {
		return refuse(http.StatusForbidden, "not published: %s", report.Refusal)
	}
	if report.NeedsOverride && !request.Override {
		return writeJSON(w, http.StatusConflict, map[string]any{"error": whyBlocked(report), "report": report})
	}
	versions, err := s.store.PublishFamily(r.Context(), actor(r), report.Publications(request.Message))
	if err != nil {
		return err
	}
	version, bases := versions[len(versions)-1], []publishedBase{}
	for _, base := range report.Bases {
		bases = append(bases, publishedBase{base.Name, base.Version})
	}
	s.changed(0) // drafts that follow the latest version have a new one
	w.Header().Set("Location", fmt.Sprintf("%s/grammars/%s/versions/%d", apiRoot, item.Name, version.Number))
	return s.writeVersion(w, r, http.StatusCreated, item, version, bases...)
}

// publishedBase is an imported draft that was published with a grammar.
type publishedBase struct {
	Name    string `json:"name"`
	Version int    `json:"version"`
}

func whyBlocked(report *publish.Report) string {
	var causes []string
	if n := len(report.Failures); n > 0 {
		causes = append(causes, fmt.Sprintf("%d of its %d examples fail", n, report.Examples))
	}
	for _, base := range report.Bases {
		if n := len(base.Failures); n > 0 {
			causes = append(causes, fmt.Sprintf("%d of the %d examples of %s fail", n, base.Examples, base.Name))
		}
	}
	for _, dependent := range report.Dependents {
		if dependent.Breaks {
			causes = append(causes, "it would break "+dependent.Name)
		}
	}
	return `not published: ` + strings.Join(causes, "; ") + `. Send "override": true to publish all the same`
}

func (s *server) listVersions(find finder) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		item, err := find(r, store.Viewer)
		if err != nil {
			return err
		}
		versions, err := s.store.Versions(r.Context(), item.ID)
		if err != nil {
			return err
		}
		return writeJSON(w, http.StatusOK, map[string]any{"versions": versions})
	}
}

// version returns the route's {name} and its version {n}.
func (s *server) version(r *http.Request, find finder, need store.Role) (item store.Item, v store.Version, err error) {
	if item, err = find(r, need); err != nil {
		return item, v, err
	}
	n, err := number(r, "n")
	if err == nil {
		v, err = s.store.Version(r.Context(), item.ID, n)
	}
	return item, v, err
}

func (s *server) getVersion(w http.ResponseWriter, r *http.Request) error {
	item, version, err := s.version(r, s.grammarByAnyName, store.Viewer)
	if err != nil {
		return err
	}
	w.Header().Add("Vary", "Accept")
	if wantsXML(r) {
		return send(w, http.StatusOK, "application/xml; charset=utf-8", version.Content)
	}
	return s.writeVersion(w, r, http.StatusOK, item, version)
}

// wantsXML reports whether Accept names XML before it names JSON or a page.
func wantsXML(r *http.Request) bool {
	for choice := range strings.SplitSeq(strings.ToLower(r.Header.Get("Accept")), ",") {
		switch kind, _, _ := strings.Cut(choice, ";"); strings.TrimSpace(kind) {
		case "application/xml", "text/xml":
			return true
		case "application/json", "text/html":
			return false
		}
	}
	return false
}

func (s *server) writeVersion(w http.ResponseWriter, r *http.Request, status int, item store.Item, version store.Version, bases ...publishedBase) error {
	pins, err := s.store.Pins(r.Context(), actor(r), item.ID, version.Number)
	if err != nil {
		return err
	}
	return writeJSON(w, status, struct {
		Name string `json:"name"`
		store.Version
		Source string          `json:"source"`
		Pins   []store.Pin     `json:"pins"`
		Bases  []publishedBase `json:"bases,omitempty"`
	}{item.Name, version, version.Source, pins, bases})
}
