package store

import (
	"context"
	"database/sql"
)

// User is an account.
type User struct {
	ID           int64  `json:"-"`
	Name         string `json:"name"`
	Admin        bool   `json:"admin"`
	Disabled     bool   `json:"disabled"`
	SingleSignOn bool   `json:"single_sign_on"`
	HasPassword  bool   `json:"-"`
}

// accounts leaves out the local user, until the first administrator becomes it.
const accounts = `SELECT id, name, admin, disabled, identity IS NOT NULL, password LIKE '$%' FROM users
	WHERE (password != '' OR identity IS NOT NULL)`

func (u *User) columns() []any {
	return []any{&u.ID, &u.Name, &u.Admin, &u.Disabled, &u.SingleSignOn, &u.HasPassword}
}

// Users lists the accounts by name.
func (s *Store) Users(ctx context.Context) ([]User, error) {
	return collect(ctx, s.reader, (*User).columns, accounts+` ORDER BY name`)
}

// HasAccounts reports whether the library is a team's.
func (s *Store) HasAccounts(ctx context.Context) (has bool, err error) {
	err = s.reader.QueryRowContext(ctx, `SELECT EXISTS (`+accounts+`)`).Scan(&has)
	return has, err
}

// User returns the account of that name.
func (s *Store) User(ctx context.Context, name string) (User, error) {
	return findUser(ctx, s.reader, name)
}

func findUser(ctx context.Context, q querier, name string) (u User, err error) {
	err = q.QueryRowContext(ctx, accounts+` AND name = ?`, FoldUserName(name)).Scan(u.columns()...)
	return u, orMissing(err, "there is no account %.80q", name)
}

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
			user, err = s.insertUser(ctx, tx, name, credentials{hash: hash}, admin || !governed)
		}
		return err
	})
	return user, err
}

// credentials are a new account's way in: a password's hash, or an Identity's key.
type credentials struct{ hash, identity string }

func (s *Store) insertUser(ctx context.Context, tx *sql.Tx, name string, c credentials, admin bool) (User, error) {
	name = FoldUserName(name)
	if err := checkUserName(name); err != nil {
		return User{}, err
	}
	// The first administrator takes the local user's row, and so its grammars.
	const takeOver = `UPDATE OR IGNORE users SET name = ?, password = ?, identity = nullif(?, ''), admin = 1
		WHERE id = ? AND password = '' AND identity IS NULL AND ?`
	made, err := affects(tx.ExecContext(ctx, takeOver, name, c.hash, c.identity, localUser, admin))
	if err == nil && !made {
		const insert = `INSERT INTO users (name, password, identity, admin, created) VALUES (?, ?, nullif(?, ''), ?, ?) ON CONFLICT DO NOTHING`
		made, err = affects(tx.ExecContext(ctx, insert, name, c.hash, c.identity, admin, s.now().Unix()))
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

const signOut = `DELETE FROM secrets WHERE kind = 'cookie' AND user_id = ?`

// SetPassword changes an account's password for its holder, and signs all its browsers out.
func (s *Store) SetPassword(ctx context.Context, user int64, password string) error {
	return s.replacePassword(ctx, user, password, statement{signOut, []any{user}})
}

// ResetPassword sets a password for an administrator. The old one may have been
// stolen, so it ends every way in that could have been made with it: cookies,
// API tokens, invitations and the link to single sign-on.
func (s *Store) ResetPassword(ctx context.Context, user int64, password string) error {
	return s.replacePassword(ctx, user, password,
		statement{`DELETE FROM secrets WHERE user_id = ? AND kind != 'setup'`, []any{user}},
		statement{`UPDATE users SET identity = NULL WHERE id = ? AND password != ''`, []any{user}})
}

func (s *Store) replacePassword(ctx context.Context, user int64, password string, first ...statement) error {
	hash, err := hashPassword(ctx, password)
	if err != nil {
		return err
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		return execAll(ctx, tx, append(first, statement{`UPDATE users SET password = ? WHERE id = ?`, []any{hash, user}})...)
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
	return s.execCounting(ctx, `UPDATE items SET owner_id = ? WHERE owner_id = ?`, to, from)
}
