package live

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// view answers a tab under the table.
func (s *session) view(ctx context.Context, c call, r protocol.ViewRequest) (any, error) {
	if c.good == nil {
		return nil, errBroken
	}
	params, err := decode[protocol.ViewParams](s, protocol.Envelope{Type: "view", Body: r.Params})
	if err != nil {
		return nil, err
	}
	if r.Text == nil {
		r.Text = new(string)
		if *r.Text, err = c.text(r.Index); err != nil {
			return nil, err
		}
	}
	params.Now = c.nowOf(r.Index)
	if r.Params, err = json.Marshal(params); err != nil {
		return nil, err
	}
	g, err := s.withRoot(ctx, c, params.Root)
	if err != nil {
		return nil, err
	}
	if g, err = c.data.corpus.Input.Grammar(ctx, g); err != nil {
		return nil, err
	}
	return schedule.Request(ctx, s.account, schedule.Brief, func(ctx context.Context) (any, error) {
		return explain.View(ctx, g, r.Kind, *r.Text, r.Params)
	})
}

// rerooted is a build compiled again with another root.
type rerooted struct {
	from    *build
	root    string
	grammar *core.Grammar
}

func (s *session) withRoot(ctx context.Context, c call, root string) (*core.Grammar, error) {
	if root == "" {
		return c.good.grammar, nil
	}
	if last := c.rerooted; last != nil && last.from == c.good && last.root == root {
		return last.grammar, nil
	}
	options := s.options()
	options.Root = root
	g, err := s.compile(ctx, c.file, c.good.source, options)
	if err == nil {
		s.change(ctx, func() { s.rerooted = &rerooted{c.good, root, g} })
	}
	return g, err
}

const maxGenerated = 100

// generate returns sentences that the last good grammar accepts.
func (s *session) generate(ctx context.Context, c call, r protocol.GenerateRequest) ([]string, error) {
	if c.good == nil {
		return nil, errBroken
	} else if r.Count < 1 || r.Count > maxGenerated {
		return nil, fmt.Errorf("ask for 1 to %d sentences", maxGenerated)
	}
	return schedule.Request(ctx, s.account, schedule.Brief, func(ctx context.Context) ([]string, error) {
		return explain.Generate(ctx, c.good.grammar, r.Count, r.Seed, s.parseOptions(c))
	})
}
