package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
)

// Identity is somebody whom an OpenID Connect provider vouches for. Only issuer
// and subject identify: names and addresses get reused.
type Identity struct {
	Issuer, Subject string
	Names           []string // suggestions for a new account's name, the best first
}

func (i Identity) key() string { return i.Issuer + " " + i.Subject }

func findIdentity(ctx context.Context, q querier, identity Identity) (u User, found bool, err error) {
	err = q.QueryRowContext(ctx, accounts+` AND identity = ?`, identity.key()).Scan(u.columns()...)
	if errors.Is(err, sql.ErrNoRows) {
		return u, false, nil
	}
	return u, err == nil, err
}

// ByIdentity returns a person's account. If they have none it makes one, but only if they are welcome.
func (s *Store) ByIdentity(ctx context.Context, identity Identity, welcome bool) (user User, err error) {
	err = s.write(ctx, func(tx *sql.Tx) (err error) {
		var found bool
		user, found, err = findIdentity(ctx, tx, identity)
		switch {
		case err != nil:
			return err
		case user.Disabled:
			return fail(ErrForbidden, "the account %s is disabled", user.Name)
		case found:
			return nil
		case !welcome:
			return fail(ErrForbidden, "this server admits only invited people; ask an administrator for an invitation. "+
				"If you have an account with a password, sign in with that and link it on your account page")
		}
		user, err = s.insertIdentity(ctx, tx, identity, false)
		return err
	})
	return user, err
}

// JoinByIdentity is Join for an account without a password.
func (s *Store) JoinByIdentity(ctx context.Context, secret string, identity Identity) (user User, err error) {
	err = s.write(ctx, func(tx *sql.Tx) error {
		admin, err := s.spendInvitation(ctx, tx, secret)
		if err != nil {
			return err
		}
		if other, found, err := findIdentity(ctx, tx, identity); err != nil {
			return err
		} else if found {
			return fail(ErrConflict, "you have the account %s already, so the invitation was not used", other.Name)
		}
		user, err = s.insertIdentity(ctx, tx, identity, admin)
		return err
	})
	return user, err
}

// insertIdentity makes an account under a free name like the one suggested.
func (s *Store) insertIdentity(ctx context.Context, tx *sql.Tx, identity Identity, admin bool) (User, error) {
	wish := suggestUserName(identity.Names)
	for n, name := 2, wish; ; n, name = n+1, fmt.Sprintf("%s-%d", wish, n) {
		user, err := s.insertUser(ctx, tx, name, credentials{identity: identity.key()}, admin)
		if !errors.Is(err, ErrConflict) {
			return user, err
		}
	}
}

// LinkIdentity lets a person sign in to an existing account, in place of whoever was linked to it.
func (s *Store) LinkIdentity(ctx context.Context, account int64, identity Identity) (user User, err error) {
	err = s.write(ctx, func(tx *sql.Tx) error {
		if other, found, err := findIdentity(ctx, tx, identity); err != nil {
			return err
		} else if found && other.ID != account {
			return fail(ErrConflict, "at the provider you are linked to the account %s already; an administrator can end that with espalier user unlink %[1]s", other.Name)
		}
		if _, err := tx.ExecContext(ctx, `UPDATE users SET identity = ? WHERE id = ?`, identity.key(), account); err != nil {
			return err
		}
		user, _, err = findIdentity(ctx, tx, identity)
		return err
	})
	return user, err
}

// UnlinkIdentity ends an account's single sign-on, and signs its browsers out.
// One without a password gets "!", which matches none and keeps it an account.
func (s *Store) UnlinkIdentity(ctx context.Context, user int64) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		return execAll(ctx, tx,
			statement{`UPDATE users SET identity = NULL, password = iif(password = '', '!', password) WHERE id = ?`, []any{user}},
			statement{signOut, []any{user}})
	})
}
