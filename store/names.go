package store

// A name leads to the item that has it, or to the one that had it before a rename.
// Invariant: once name@N has meant a version, it means that version or nothing.
// When a name passes on, the numbers that it has used go into spent_names, and
// the next holder's versions are numbered after them.

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"slices"
)

// maxName bounds the names of grammars, lists and accounts.
const maxName = 64

var itemName = regexp.MustCompile(`^[a-z0-9_-]+$`)

// CheckName tells why a grammar or list cannot have a name, whether or not that is taken.
func CheckName(name string) error {
	if len(name) > maxName || !itemName.MatchString(name) {
		return fail(ErrInvalid, "%.80q is no name: use 1 to %d lower-case letters, digits, - and _", name, maxName)
	}
	return nil
}

// byAnyName is an expression for the id of the item that has, or had, the name.
func byAnyName(kind, name string) string {
	return fmt.Sprintf(`coalesce((SELECT id FROM items WHERE kind = %[1]s AND name = %[2]s),
		(SELECT item_id FROM former_names WHERE kind = %[1]s AND name = %[2]s))`, kind, name)
}

// bySource is an expression for the id of the item that name@number means, where
// the number 0 stands for none. It is NULL for an unknown name, and 0 for a version that was deleted.
func bySource(kind, name, number string) string {
	return fmt.Sprintf(`coalesce((SELECT coalesce(item_id, 0) FROM spent_names
		WHERE kind = %[1]s AND name = %[2]s AND %[3]s BETWEEN 1 AND last ORDER BY last LIMIT 1), %[4]s)`,
		kind, name, number, byAnyName(kind, name))
}

// lastSpent is an expression for the highest number that earlier holders of the name have used.
func lastSpent(kind, name string) string {
	return fmt.Sprintf(`(SELECT coalesce(max(last), 0) FROM spent_names WHERE kind = %s AND name = %s)`, kind, name)
}

// nextNumber is a query for the number of the next version of the item ?1.
var nextNumber = `SELECT 1 + max((SELECT coalesce(max(number), 0) FROM versions WHERE item_id = ?1), ` +
	lastSpent("i.kind", "i.name") + `) FROM items i WHERE id = ?1`

// NextVersion returns the number that an item's next version would get.
func (s *Store) NextVersion(ctx context.Context, item int64) (number int, err error) {
	err = s.reader.QueryRowContext(ctx, nextNumber, item).Scan(&number)
	return number, orMissing(err, "the grammar was deleted")
}

// spendNames records the numbers that names have used. names is a query for rows of kind, name and item_id.
func spendNames(names string, args ...any) statement {
	return statement{`INSERT INTO spent_names (kind, name, last, item_id)
		SELECT n.kind, n.name, max(v.number), n.item_id FROM (` + names + `) n JOIN versions v USING (item_id)
		GROUP BY n.kind, n.name HAVING max(v.number) > ` + lastSpent("n.kind", "n.name"), args}
}

// claimName makes sure that the actor may give an item this name. A former name
// still leads to the renamed item, so only that item's owners may take it over.
func claimName(ctx context.Context, tx *sql.Tx, who Actor, kind, name string) error {
	if err := CheckName(name); err != nil {
		return err
	}
	const taken = visibleItems + `SELECT
		EXISTS (SELECT 1 FROM items WHERE kind = :kind AND name = :name) OR
		EXISTS (SELECT 1 FROM former_names WHERE kind = :kind AND name = :name
			AND item_id NOT IN (SELECT id FROM seen WHERE role = 3))`
	var clash bool
	if err := tx.QueryRowContext(ctx, taken, who.with(sql.Named("kind", kind), sql.Named("name", name))...).Scan(&clash); err != nil {
		return err
	}
	if clash {
		return fail(ErrConflict, "the name %q is taken; choose another", name)
	}
	return execAll(ctx, tx,
		spendNames(`SELECT * FROM former_names WHERE kind = ? AND name = ?`, kind, name),
		statement{`DELETE FROM former_names WHERE kind = ? AND name = ?`, []any{kind, name}},
	)
}

// Rename gives a grammar a new name. The former one goes on resolving, until one
// of its owners gives it to another grammar; numbered sources and pins hold even then.
func (s *Store) Rename(ctx context.Context, who Actor, grammar int64, name string) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		if err := claimName(ctx, tx, who, kindGrammar, name); err != nil {
			return err
		}
		clashing := `SELECT coalesce(min(number), 0) FROM versions v WHERE item_id = ?1 AND ` + bySource("'grammar'", "?2", "v.number") + ` != ?1`
		var number int
		if err := tx.QueryRowContext(ctx, clashing, grammar, name).Scan(&number); err != nil {
			return err
		}
		if number > 0 {
			return fail(ErrConflict, "%s@%d stands for a version of an earlier grammar, and cannot also mean this one's; choose another name, or make a copy called %[1]s", name, number)
		}
		return errors.Join(execAll(ctx, tx,
			statement{`INSERT INTO former_names (kind, name, item_id) SELECT kind, name, id FROM items WHERE id = ?`, []any{grammar}},
			statement{`UPDATE items SET name = ? WHERE id = ?`, []any{name, grammar}},
		), forgetDigest(ctx, tx, grammar))
	})
}

// Named returns the grammar that name@number means, whatever it is called at
// present. The number 0 asks for the grammar that has, or last had, the name.
func (s *Store) Named(ctx context.Context, who Actor, name string, number int) (Item, error) {
	var item Item
	q := visibleItems + `SELECT ` + itemColumns + ` FROM seen WHERE id = ` + bySource("'grammar'", ":name", ":number")
	err := s.reader.QueryRowContext(ctx, q, who.with(sql.Named("name", name), sql.Named("number", number))...).Scan(item.columns()...)
	if errors.Is(err, sql.ErrNoRows) {
		err = absent(kindGrammar, name)
	}
	return item, err
}

// FreeName returns name, or name with a number, such that no grammar or list has
// or had it. It also passes over the reserved names.
func (s *Store) FreeName(ctx context.Context, name string, reserved ...string) (string, error) {
	name = name[:min(len(name), maxName-6)]
	const q = `SELECT ?1 IN (SELECT name FROM items UNION ALL SELECT name FROM former_names UNION ALL SELECT name FROM spent_names)`
	for n, free := 2, name; ; n, free = n+1, fmt.Sprintf("%s-%d", name, n) {
		var taken bool
		if err := s.reader.QueryRowContext(ctx, q, free).Scan(&taken); err != nil || !taken && !slices.Contains(reserved, free) {
			return free, err
		}
	}
}
