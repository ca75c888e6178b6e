package store

import (
	"context"
	"database/sql"
	"errors"
)

// CheckPassword returns the account if the password is its own. An unknown name,
// a wrong password and a disabled account fail alike, and take as long.
func (s *Store) CheckPassword(ctx context.Context, name, password string) (User, error) {
	var hash string
	err := s.reader.QueryRowContext(ctx, `SELECT password FROM users WHERE name = ? AND NOT disabled`, FoldUserName(name)).Scan(&hash)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return User{}, err
	}
	if ok, err := passwordMatches(ctx, hash, password); err != nil {
		return User{}, err
	} else if !ok {
		return User{}, fail(ErrForbidden, "the name or the password is wrong")
	}
	return s.User(ctx, name)
}

// Setup returns a secret with which Join makes the first administrator, or "" if
// there is one already. Each call voids the secret before it.
func (s *Store) Setup(ctx context.Context) (string, error) {
	if governed, err := hasAdmin(ctx, s.reader); err != nil || governed {
		return "", err
	}
	secret, err := s.issue(ctx, secretSetup, localUser, "", true, invitationLife)
	return secret.Value, err
}

// openInvitation matches a secret that Join accepts.
const openInvitation = `hash = ? AND expires > ? AND
	(kind = 'invitation' OR kind = 'setup' AND NOT EXISTS (SELECT 1 FROM users WHERE users.admin AND NOT disabled))`

const spentInvitation = "this invitation was used or withdrawn, or has expired; ask for a new one"

// CheckInvitation reports whether Join would accept a secret, and whether it is that of Setup.
func (s *Store) CheckInvitation(ctx context.Context, secret string) (setup bool, err error) {
	err = s.reader.QueryRowContext(ctx, `SELECT kind = 'setup' FROM secrets WHERE `+openInvitation, hashSecret(secret), s.now().Unix()).Scan(&setup)
	return setup, orMissing(err, spentInvitation)
}

// Join spends an invitation, or the secret of Setup, on a new account.
func (s *Store) Join(ctx context.Context, secret, name, password string) (User, error) {
	hash, err := hashPassword(ctx, password)
	if err != nil {
		return User{}, err
	}
	var user User
	err = s.write(ctx, func(tx *sql.Tx) error {
		admin, err := s.spendInvitation(ctx, tx, secret)
		if err == nil {
			user, err = s.insertUser(ctx, tx, name, credentials{hash: hash}, admin)
		}
		return err
	})
	return user, err
}

func (s *Store) spendInvitation(ctx context.Context, tx *sql.Tx, secret string) (admin bool, err error) {
	const spend = `DELETE FROM secrets WHERE ` + openInvitation + ` RETURNING admin`
	err = tx.QueryRowContext(ctx, spend, hashSecret(secret), s.now().Unix()).Scan(&admin)
	return admin, orMissing(err, spentInvitation)
}
