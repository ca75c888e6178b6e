package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// CheckPassword returns the account if the password is its own. An unknown name,
// a wrong password and a disabled account fail alike, and take as long.
func (s *Store) CheckPassword(ctx context.Context, name, password string) (User, error) {
	var hash string
	err := s.reader.QueryRowContext(ctx, `SELECT password FROM users WHERE name = ? AND NOT disabled`, foldUserName(name)).Scan(&hash)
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
		var admin bool
		const spend = `DELETE FROM secrets WHERE ` + openInvitation + ` RETURNING admin`
		if err := tx.QueryRowContext(ctx, spend, hashSecret(secret), s.now().Unix()).Scan(&admin); err != nil {
			return orMissing(err, spentInvitation)
		}
		user, err = s.insertUser(ctx, tx, name, hash, admin)
		return err
	})
	return user, err
}

var notInUserName = regexp.MustCompile(`[^a-z0-9._@+-]+`)

// ByIdentity returns the account of somebody whom an OpenID Connect provider
// vouches for, and makes it on their first visit, under a free name like the one
// wished for. Only issuer and subject identify: names and addresses get reused.
func (s *Store) ByIdentity(ctx context.Context, issuer, subject, wish string) (User, error) {
	identity := issuer + " " + subject
	wish = strings.Trim(notInUserName.ReplaceAllString(foldUserName(wish), "-"), "._@+-")
	if wish = wish[:min(len(wish), maxName-6)]; wish == "" {
		wish = "user"
	}
	var user User
	err := s.write(ctx, func(tx *sql.Tx) error {
		for n, name := 2, wish; ; n, name = n+1, fmt.Sprintf("%s-%d", wish, n) {
			err := tx.QueryRowContext(ctx, accounts+` AND identity = ?`, identity).Scan(user.columns()...)
			if !errors.Is(err, sql.ErrNoRows) {
				return err
			}
			const insert = `INSERT INTO users (name, identity, created) VALUES (?, ?, ?) ON CONFLICT DO NOTHING`
			if _, err := tx.ExecContext(ctx, insert, name, identity, s.now().Unix()); err != nil {
				return err
			}
		}
	})
	if err == nil && user.Disabled {
		return User{}, fail(ErrForbidden, "the account %s is disabled", user.Name)
	}
	return user, err
}
