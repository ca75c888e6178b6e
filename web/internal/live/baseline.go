package live

import (
	"context"
	"errors"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// loadBaseline compiles the saved source, or else the last version.
func (s *session) loadBaseline(ctx context.Context, now seen) {
	s.persist(ctx, "the baseline cannot be loaded yet", func() error {
		b, err := s.compileBaseline(ctx, now)
		s.change(ctx, func() { s.baseline = b.at(s.referenceTime) })
		if err == nil || mayPass(err) {
			return err
		} else if ctx.Err() == nil {
			s.send(lostBaseline)
		}
		return nil
	})
}

var lostBaseline = protocol.Problem{Error: "the baseline does not compile, so rows are compared with nothing"}

// compileBaseline returns nil if there is no baseline.
func (s *session) compileBaseline(ctx context.Context, now seen) (_ *build, err error) {
	var g *core.Grammar
	options := s.hub.Options(s.ticket.Who)
	if now.baseline != 0 {
		options.Resolver = s.hub.Store.BaselineResolver(s.room.grammar, options.Resolver)
	}
	imports := &recorder{Resolver: options.Resolver}
	options.Resolver = imports
	if now.baseline != 0 {
		var source string
		if source, err = s.hub.Store.Baseline(ctx, s.room.grammar); err == nil {
			g, err = s.compile(ctx, now.name+"@baseline", source, options) // which may mix versions, as a published grammar may
		}
	} else if now.latest > 0 {
		var version core.Resource
		if version, err = options.Resolver.Resolve(ctx, core.Reference{Source: fmt.Sprintf("%s@%d", now.name, now.latest)}); err == nil {
			g, err = s.account.Compile(ctx, version, options)
		}
	}
	if g == nil {
		return nil, err
	}
	return s.hub.newBuild(g, "", 0, imports), nil
}

// saveBaseline makes the last good grammar, with its imports and lists, the baseline, or clears the saved one.
func (s *session) saveBaseline(ctx context.Context, c call, m protocol.BaselineRequest) (none struct{}, err error) {
	var source string
	var uses []core.Dependency
	if !m.Drop {
		if c.good == nil {
			return none, errBroken
		}
		if len(s.ticket.Trial) > 0 {
			return none, errors.New("this page tries other versions of the imports; stop that before you save a baseline")
		}
		source, uses = c.good.source, c.good.grammar.Dependencies()
	}
	defer s.hub.Changed(s.room.grammar)
	return none, s.hub.safe(s.hub.Store.PinBaseline(ctx, s.room.grammar, source, uses))
}
