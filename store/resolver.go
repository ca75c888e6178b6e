package store

// The resolver names a resource after its version: "weights@3", "names@2.csv".
// A draft is "weights@draft", or "weights" where it is no import. So the From of a reference
// tells whether a published grammar asks, and then that version's pins give the answer.
// Invariant: a pin decides which version is meant, never who may read it.

import (
	"context"
	"errors"
	"fmt"
	"path"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

// Resolver finds grammars and lists in the library, as far as the actor may view them.
//
// "weights" is the latest version, "weights@3" the third, and "weights@draft" the draft, which
// no version can import. A reference with no From, which is not an import, also gets
// the draft of a grammar that has no version yet. Former names still resolve.
func (s *Store) Resolver(who Actor) core.Resolver { return resolver{s, who} }

type resolver struct {
	*Store
	who Actor
}

func kindOf(list bool) string {
	if list {
		return kindList
	}
	return kindGrammar
}

func isStandard(source string) bool { return strings.HasPrefix(source, "std/") }

// draftNumber stands for @draft where a version's number is kept.
const draftNumber = -1

func numberedSource(name string, number int) string { return fmt.Sprintf("%s@%d", name, number) }

// NameAndNumber returns "weights" and 3 for the SOURCE "weights@3", and for the resource
// "weights@3.csv". The number is 0 for a draft, and where there is none.
func NameAndNumber(source string) (name string, number int) {
	name, version, _ := strings.Cut(source, "@")
	number, _ = strconv.Atoi(strings.TrimSuffix(version, path.Ext(version)))
	return name, number
}

// splitSource reads "name", "name@3" or "name@draft". The number is 0 for the first.
func splitSource(source string) (name string, number int, ok bool) {
	name, version, numbered := strings.Cut(source, "@")
	if version == "draft" {
		number = draftNumber
	} else if numbered {
		n, err := strconv.ParseUint(version, 10, 31)
		if number = int(n); err != nil || n == 0 {
			return "", 0, false
		}
	}
	return name, number, CheckName(name) == nil
}

func (r resolver) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	found, err := r.find(ctx, ref)
	if _, answered := errors.AsType[*failure](err); err != nil && !answered {
		err = &core.FetchError{Err: err}
	}
	return found, err
}

func (r resolver) find(ctx context.Context, ref core.Reference) (core.Resource, error) {
	direct := ref.From == "" && !ref.List
	name, number, ok := splitSource(ref.Source)
	switch {
	case !ok:
		return core.Resource{}, notASource(ref)
	case number == draftNumber && ref.List:
		return core.Resource{}, fail(ErrInvalid, "a list has no draft; write %s for its latest version", name)
	case number == draftNumber && !direct && r.who.Link != nil:
		return core.Resource{}, errLinkedDraft
	}
	id, number, err := r.locate(ctx, ref, name, number)
	if err != nil {
		return core.Resource{}, err
	}
	if id == deletedItem {
		return core.Resource{}, fail(ErrNotFound, "%s@%d was deleted, with the %s that had the name", name, number, kindOf(ref.List))
	}
	item, err := r.permit(ctx, id)
	if err != nil {
		return core.Resource{}, r.unseen(err, ref, name)
	}
	if number == 0 {
		number = item.Latest
	}
	switch {
	case number == draftNumber || direct && number == 0:
		return r.draft(ctx, item, direct)
	case number == 0:
		return core.Resource{}, fail(ErrNotFound, "%s has no published version yet; publish it first, or import %[1]s@draft", name)
	case number > item.Latest:
		return core.Resource{}, fail(ErrNotFound, "%s has no version %d; its latest is %d", name, number, item.Latest)
	}
	return r.resource(ctx, item, number)
}

var errLinkedDraft = fail(ErrNotFound, "a share link carries no draft but that of its own grammar; ask the owner to import a published version")

// draft reads the text at once, so that it is the one that the resource's revision names.
func (r resolver) draft(ctx context.Context, item Item, direct bool) (core.Resource, error) {
	if r.who.Link != nil && r.who.Link.Grammar != item.ID {
		return core.Resource{}, errLinkedDraft
	}
	var source string
	var revision int64
	const q = `SELECT source, revision FROM drafts WHERE item_id = ?`
	if err := r.reader.QueryRowContext(ctx, q, item.ID).Scan(&source, &revision); err != nil {
		return core.Resource{}, orMissing(err, "the grammar was deleted")
	}
	if direct {
		return core.Text(item.Name, source), nil
	}
	draft := core.Text(item.Name+DraftSuffix, source)
	draft.Revision, draft.Size = fmt.Sprintf(draftRevision, item.ID, revision), int64(len(source))
	return draft, nil
}

func notASource(ref core.Reference) error {
	if strings.HasPrefix(ref.Source, ".") || strings.HasPrefix(ref.Source, "/") {
		return fail(ErrInvalid, "a grammar in the library cannot read the file %s; add it to the library, and use its name there", ref.Source)
	}
	return fail(ErrInvalid, "%.80q is not a name in the library, such as weights, weights@3 or weights@draft", ref.Source)
}

// The ids that locate gives where there is no item.
const (
	deletedItem = 0
	unknownItem = -1
)

// locate returns the item meant, and the number of its version.
func (r resolver) locate(ctx context.Context, ref core.Reference, name string, number int) (id int64, _ int, err error) {
	importer, version, ok := splitSource(ref.From)
	if !ok || version <= 0 {
		named := `SELECT coalesce(` + bySource("?1", "?2", "?3") + `, ?4)`
		err = r.reader.QueryRowContext(ctx, named, kindOf(ref.List), name, number, unknownItem).Scan(&id)
		return id, number, err
	}
	pinned := `SELECT coalesce(max(target.item_id), ?5), coalesce(max(target.number), 0)
		FROM versions v JOIN pins p ON p.version_id = v.id JOIN versions target ON target.id = p.target_id
		WHERE v.item_id = ` + bySource("'grammar'", "?1", "?2") + ` AND v.number = ?2 AND p.kind = ?3 AND p.source = ?4`
	err = r.reader.QueryRowContext(ctx, pinned, importer, version, kindOf(ref.List), ref.Source, unknownItem).Scan(&id, &number)
	return id, number, err
}

// permit returns the item if the actor may use it.
func (r resolver) permit(ctx context.Context, id int64) (Item, error) {
	if r.who.Link != nil {
		return r.throughLink(ctx, r.who.Link, id)
	}
	return r.Item(ctx, r.who, id)
}

// unseen words the lack of an item and the lack of a role alike.
func (r resolver) unseen(err error, ref core.Reference, name string) error {
	switch {
	case !errors.Is(err, ErrNotFound):
		return err
	case r.who.Link != nil:
		return fail(ErrNotFound, "this share link does not carry the %s %q; ask for a new link", kindOf(ref.List), name)
	}
	return absent(kindOf(ref.List), name)
}

func (r resolver) resource(ctx context.Context, item Item, number int) (core.Resource, error) {
	var id, listBytes int64
	var format string
	const q = `SELECT id, format, iif(format = 'xml', 0, ` + versionBytes + `) FROM versions v WHERE item_id = ? AND number = ?`
	if err := r.reader.QueryRowContext(ctx, q, item.ID, number).Scan(&id, &format, &listBytes); err != nil {
		return core.Resource{}, orMissing(err, "%s has no version %d", item.Name, number)
	}
	name := numberedSource(item.Name, number)
	if format != formatXML {
		name += "." + format
	}
	// A cache may keep the resource, and read it for a later request.
	lasting := context.WithoutCancel(ctx)
	read := func() ([]byte, error) {
		v, err := r.Version(lasting, item.ID, number)
		if format == formatXML {
			return []byte(v.Source), err
		}
		return v.Content, err
	}
	return core.Resource{Name: name, Revision: strconv.FormatInt(id, 10), Size: listBytes, Read: read}, nil
}
