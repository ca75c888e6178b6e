package store

import (
	"context"
	"database/sql"
	"regexp"
	"strings"
)

// User is an account.
type User struct {
	ID           int64  `json:"-"`
	Name         string `json:"name"`
	Admin        bool   `json:"admin"`
	Disabled     bool   `json:"disabled"`
	SingleSignOn bool   `json:"single_sign_on"`
}

// accounts leaves out the local user, until the first administrator becomes it.
const accounts = `SELECT id, name, admin, disabled, identity IS NOT NULL FROM users WHERE (password != '' OR identity IS NOT NULL)`

func (u *User) columns() []any { return []any{&u.ID, &u.Name, &u.Admin, &u.Disabled, &u.SingleSignOn} }

// Users lists the accounts by name.
func (s *Store) Users(ctx context.Context) ([]User, error) {
	return collect(ctx, s.reader, (*User).columns, accounts+` ORDER BY name`)
}

// User returns the account of that name.
func (s *Store) User(ctx context.Context, name string) (User, error) {
	return findUser(ctx, s.reader, name)
}

func findUser(ctx context.Context, q querier, name string) (u User, err error) {
	err = q.QueryRowContext(ctx, accounts+` AND name = ?`, foldUserName(name)).Scan(u.columns()...)
	return u, orMissing(err, "there is no account %.80q", name)
}

func foldUserName(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

// Names of accounts are ASCII, so that no two look alike.
var userName = regexp.MustCompile(`^[a-z0-9][a-z0-9._@+-]*$`)

// AddUser makes an account. While the team has no administrator, it becomes one.
func (s *Store) AddUser(ctx context.Context, name, password string, admin bool) (User, error) {
	hash, err := hashPassword(ctx, password)
	if err != nil {
		return User{}, err
	}
	var user User
	err = s.write(ctx, func(tx *sql.Tx) error {
		governed, err := hasAdmin(ctx, tx)
		if err == nil {
			user, err = s.insertUser(ctx, tx, name, hash, admin || !governed)
		}
		return err
	})
	return user, err
}

func (s *Store) insertUser(ctx context.Context, tx *sql.Tx, name, hash string, admin bool) (User, error) {
	if name = foldUserName(name); len(name) > maxName || !userName.MatchString(name) {
		return User{}, fail(ErrInvalid, "an account's name has up to %d letters from a to z, digits and . _ - @ +, and starts with a letter or digit", maxName)
	}
	// The first administrator takes the local user's row, and so its grammars.
	const takeOver = `UPDATE OR IGNORE users SET name = ?, password = ?, admin = 1 WHERE id = ? AND password = '' AND ?`
	made, err := affects(tx.ExecContext(ctx, takeOver, name, hash, localUser, admin))
	if err == nil && !made {
		const insert = `INSERT INTO users (name, password, admin, created) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING`
		made, err = affects(tx.ExecContext(ctx, insert, name, hash, admin, s.now().Unix()))
	}
	if err != nil {
		return User{}, err
	}
	if !made {
		return User{}, fail(ErrConflict, "the name %q is taken; choose another", name)
	}
	return findUser(ctx, tx, name)
}

func hasAdmin(ctx context.Context, q querier) (has bool, err error) {
	err = q.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM users WHERE admin AND NOT disabled)`).Scan(&has)
	return has, err
}

// SetPassword changes an account's password, and signs all its browsers out.
func (s *Store) SetPassword(ctx context.Context, user int64, password string) error {
	hash, err := hashPassword(ctx, password)
	if err != nil {
		return err
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		return execAll(ctx, tx,
			statement{`UPDATE users SET password = ? WHERE id = ?`, []any{hash, user}},
			statement{`DELETE FROM secrets WHERE kind = 'cookie' AND user_id = ?`, []any{user}})
	})
}

// UpdateUser stores an account's Admin and Disabled. Disabling it revokes its
// cookies and tokens, and the last administrator must stay one.
func (s *Store) UpdateUser(ctx context.Context, u User) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		before, err := hasAdmin(ctx, tx)
		if err != nil {
			return err
		}
		const revoke = `DELETE FROM secrets WHERE user_id = ? AND kind != 'setup' AND (? OR kind = 'invitation' AND NOT ?)`
		if err := execAll(ctx, tx,
			statement{`UPDATE users SET admin = ?, disabled = ? WHERE id = ?`, []any{u.Admin, u.Disabled, u.ID}},
			statement{revoke, []any{u.ID, u.Disabled, u.Admin}},
		); err != nil {
			return err
		}
		after, err := hasAdmin(ctx, tx)
		if err == nil && before && !after {
			return fail(ErrConflict, "%s is the last administrator; make another one first", u.Name)
		}
		return err
	})
}

// Transfer makes one account the owner of all that another owns, and returns how many items that is.
func (s *Store) Transfer(ctx context.Context, from, to int64) (int64, error) {
	result, err := s.writer.ExecContext(ctx, `UPDATE items SET owner_id = ? WHERE owner_id = ?`, to, from)
	if err != nil {
		return 0, explainFull(err)
	}
	return result.RowsAffected()
}
