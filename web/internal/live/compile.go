package live

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/collab"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// shownDiagnostics bounds the diagnostics that are sent on each keystroke.
const shownDiagnostics = 200

var errBroken = errors.New("the grammar has not compiled yet")

// editSource takes in the text that an editor's page shows, saved or not.
func (s *session) editSource(m protocol.Source) (err error) {
	var source string
	if m.Text != nil {
		source = collab.AsEdited(*m.Text)
	} else {
		source, err = collab.ApplyChanges(s.snapshot().source, m.Changes)
	}
	if err != nil || int64(len(source)) > 2*s.maxMessage() {
		// Later changes would not fit either. The page reconnects, and sends its whole text.
		s.end(websocket.ClosePolicyViolation, collab.ErrChanges.Error())
		return err
	}
	if err := s.sourceTab.set(s.account, len(source)); err != nil {
		s.fail(err)
		return err
	}
	s.setSource(source, m.Revision)
	return nil
}

func (s *session) setSource(source string, revision int64) {
	s.account.Typed()
	s.mu.Lock()
	s.source, s.revision, s.keys = source, revision, [2]time.Time{s.keys[1], time.Now()}
	s.renewDocument()
	s.mu.Unlock()
	s.recompile()
}

func (s *session) recompile() { s.start(&s.compiling, s.compileSource) }

func (s *session) compile(ctx context.Context, file, source string, options core.Options) (*core.Grammar, error) {
	return schedule.Request(ctx, s.account, schedule.Brief, func(ctx context.Context) (*core.Grammar, error) {
		return s.account.Compile(ctx, core.Text(file, source), options)
	})
}

// compileSource reports on the newest source, and makes it the last good grammar if it is one.
func (s *session) compileSource(ctx context.Context) {
	now, began, options := s.snapshot(), time.Now(), s.options()
	if now.revision == 0 {
		return // no source has come yet
	}
	imports := &recorder{Resolver: options.Resolver}
	options.Resolver = imports
	s.change(ctx, func() { s.imports = imports }) // at once, so that a draft which is saved meanwhile is noticed
	g, err := s.compile(ctx, now.file, now.source, options)
	report := protocol.Compiled{Revision: now.revision}
	if mayPass(err) {
		report.Failure = s.hub.safe(err).Error()
	} else {
		report = newReport(now, g, err)
	}
	if report.OK { // asking compiles the fast path, which is work for the user's share
		_ = s.account.Run(ctx, schedule.Brief, func(context.Context) { report.Obstacle = (*protocol.Obstacle)(g.FastPath()) })
	}
	report.Milliseconds = float64(time.Since(began).Microseconds()) / 1000
	report.Newer = s.newerVersions(ctx, now.file, imports)
	s.change(ctx, func() {
		s.send(report)
		if err == nil {
			good := s.hub.newBuild(g, now.source, now.revision, imports).at(s.referenceTime)
			s.good, s.rerooted = good, nil
			s.start(&s.testing, func(ctx context.Context) { s.testExamples(ctx, good) })
		}
	})
	if report.Failure != "" && sleep(ctx, retryDelay) {
		s.recompile()
	}
}

func newReport(now state, g *core.Grammar, err error) protocol.Compiled {
	m := protocol.Compiled{Revision: now.revision, OK: err == nil}
	var all []core.Diagnostic
	if broken, ok := errors.AsType[*core.CompileError](err); ok {
		all = broken.Diagnostics
	} else if err != nil {
		all = []core.Diagnostic{{Severity: "error", Code: "limit", File: now.file, Line: 1, Column: 1, EndLine: 1, EndColumn: 1, Message: err.Error()}}
	} else {
		all = g.Warnings()
		settings := g.Settings()
		m.Settings = protocol.Settings{Root: settings.Root, Mode: settings.Mode, Tokenizer: settings.Tokenizer, Input: settings.Input, ReadsNow: g.ReadsNow()}
	}
	var errs, warnings, hints []core.Diagnostic
	for _, d := range all {
		list, count := &warnings, &m.Warnings
		switch d.Severity {
		case "error":
			list, count = &errs, &m.Errors
		case "hint":
			list, count = &hints, &m.Hints
		}
		*count++
		if *count <= shownDiagnostics {
			*list = append(*list, d)
		}
	}
	m.Diagnostics = slices.Concat(errs, warnings, hints)[:min(len(all), shownDiagnostics)]
	return m
}

func (s *session) testExamples(ctx context.Context, b *build) {
	results, err := schedule.Request(ctx, s.account, 0, func(ctx context.Context) ([]core.ExampleResult, error) {
		return b.grammar.Test(ctx, s.hub.Limits), nil
	})
	examples := protocol.Examples{Revision: b.revision}
	for _, r := range results {
		if err != nil && r.Failure != "" {
			r.Failure = fmt.Sprintf("%s (%v)", r.Failure, err)
		}
		examples.Results = append(examples.Results, protocol.Example{Line: r.Line, Failure: core.Shorten(r.Failure, 1000)})
	}
	if ctx.Err() == nil {
		s.send(examples)
	}
}
