package store

// A draft may import another's draft. It is then published in one transaction with
// those of its bases that have changed, and its version names theirs by number.

import (
	"context"
	"database/sql"
	"fmt"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

// DraftSuffix ends the SOURCE of a draft, and the name of its resource.
const DraftSuffix = "@draft"

// Base is a grammar whose draft a publication imports, and the version that holds that draft.
type Base struct {
	Source  string // as written
	Grammar int64
	Version int // one that exists, or that an earlier publication of the same transaction adds
}

// Text returns the source as the version will hold it, with a number in place of each @draft.
func (p *Publication) Text() (string, error) {
	if !strings.Contains(p.Source, "draft") {
		return p.Source, nil
	}
	return convert.Relink(p.Source, func(ref convert.Reference) (string, error) {
		for _, base := range p.Bases {
			if !ref.List && base.Source == ref.Source {
				return base.pinnedSource(), nil
			}
		}
		return ref.Source, checkNoDraft(ref)
	})
}

func checkNoDraft(ref convert.Reference) error {
	if strings.HasSuffix(ref.Source, DraftSuffix) {
		return fail(ErrInvalid, "a published version cannot import the draft %.80s", ref.Source)
	}
	return nil
}

func (b Base) pinnedSource() string {
	if name, ok := strings.CutSuffix(b.Source, DraftSuffix); ok {
		return numberedSource(name, b.Version)
	}
	return b.Source
}

// pins returns what the version is pinned to. A base's version that does not exist yet has the id 0.
func (p *Publication) pins(ctx context.Context, q querier) ([]pin, error) {
	pins := pinsOf(p.Uses)
	for _, base := range p.Bases {
		next := pin{kind: kindGrammar, source: base.pinnedSource()}
		const find = `SELECT coalesce(max(id), 0) FROM versions WHERE item_id = ? AND number = ?`
		if err := q.QueryRowContext(ctx, find, base.Grammar, base.Version).Scan(&next.target); err != nil {
			return nil, err
		}
		pins = withPin(pins, next)
	}
	return pins, nil
}

// draftRevision is the Revision of a draft's resource: the grammar's id, and the draft's revision.
const draftRevision = "draft %d %d"

// DraftOf returns the id of the grammar whose draft an import resolved to, and its revision; or 0 if it is no draft.
func DraftOf(r core.Resource) (grammar, revision int64) {
	_, _ = fmt.Sscanf(r.Revision, draftRevision, &grammar, &revision) // any other leaves them 0
	return grammar, revision
}

// PublishFamily adds the next version of each grammar, in order, or else of none.
func (s *Store) PublishFamily(ctx context.Context, who Actor, family []Publication) ([]Version, error) {
	versions := make([]Version, len(family))
	for i := range family {
		err := paidFor(ctx, toParse*len(family[i].Source), func() (err error) {
			versions[i], err = family[i].version()
			return err
		})
		if err != nil {
			return nil, err
		}
		changes, err := s.Changes(ctx, family[i].Grammar, versions[i].Source)
		if err != nil {
			return nil, err
		}
		versions[i].Authors = changes.Authors
	}
	err := s.write(ctx, func(tx *sql.Tx) error {
		for i, p := range family {
			if err := s.insertPublication(ctx, tx, who, p, &versions[i]); err != nil {
				return err
			}
		}
		return nil
	})
	return versions, err
}
