package store

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	"errors"
	"strings"
	"time"
)

// How long secrets last. API tokens last until they are revoked.
const (
	CookieLife     = 30 * 24 * time.Hour
	invitationLife = 7 * 24 * time.Hour
)

// The kinds of secret.
const (
	secretCookie     = "cookie"
	secretToken      = "token"
	secretInvitation = "invitation"
	secretSetup      = "setup" // makes the first administrator
)

// Secret describes an API token or an invitation. Its Value is known only when it is made.
type Secret struct {
	ID      int64     `json:"id"`
	Label   string    `json:"label"`
	Created time.Time `json:"created"`
	Value   string    `json:"-"`
}

// A secret has 130 random bits, so a fast hash is enough to keep it.
func newSecret() string { return strings.ToLower(rand.Text()) }

func hashSecret(value string) []byte {
	sum := sha256.Sum256([]byte(value))
	return sum[:]
}

// maxCaption bounds the label that a token, an invitation or a link is given, in characters.
const maxCaption = 200

func checkCaption(label string) error {
	if len([]rune(label)) > maxCaption {
		return fail(ErrInvalid, "a label has at most %d characters", maxCaption)
	}
	return nil
}

// issue stores a secret that lasts for life, or for ever if that is 0.
func (s *Store) issue(ctx context.Context, kind string, user int64, label string, admin bool, life time.Duration) (Secret, error) {
	if err := checkCaption(label); err != nil {
		return Secret{}, err
	}
	secret := Secret{Label: label, Created: s.now().UTC().Truncate(time.Second), Value: newSecret()}
	if kind == secretToken {
		secret.Value = "esp_" + secret.Value // so that secret scanners can tell it
	}
	expires := sql.NullInt64{Int64: secret.Created.Add(life).Unix(), Valid: life != 0}
	err := s.write(ctx, func(tx *sql.Tx) error {
		const sweep = `DELETE FROM secrets WHERE expires <= ? OR kind = 'setup' AND ? = 'setup'`
		if _, err := tx.ExecContext(ctx, sweep, s.now().Unix(), kind); err != nil {
			return err
		}
		const insert = `INSERT INTO secrets (kind, hash, user_id, label, admin, created, expires) VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING id`
		return tx.QueryRowContext(ctx, insert, kind, hashSecret(secret.Value), user, label, admin, secret.Created.Unix(), expires).Scan(&secret.ID)
	})
	return secret, err
}

// NewCookie signs an account in, and returns the value of its cookie.
func (s *Store) NewCookie(ctx context.Context, user int64) (string, error) {
	secret, err := s.issue(ctx, secretCookie, user, "", false, CookieLife)
	return secret.Value, err
}

// ForgetCookie signs a browser out.
func (s *Store) ForgetCookie(ctx context.Context, value string) error {
	return s.exec(ctx, `DELETE FROM secrets WHERE kind = 'cookie' AND hash = ?`, hashSecret(value))
}

// ByCookie returns who holds a cookie, or the zero Actor.
func (s *Store) ByCookie(ctx context.Context, value string) (Actor, error) {
	return s.holder(ctx, secretCookie, value)
}

// ByToken returns who holds an API token, or the zero Actor.
func (s *Store) ByToken(ctx context.Context, value string) (Actor, error) {
	return s.holder(ctx, secretToken, value)
}

func (s *Store) holder(ctx context.Context, kind, value string) (Actor, error) {
	const q = `SELECT u.id, u.name, u.admin FROM secrets s JOIN users u ON u.id = s.user_id
		WHERE s.kind = ? AND s.hash = ? AND NOT u.disabled AND (s.expires IS NULL OR s.expires > ?)`
	var who Actor
	err := s.reader.QueryRowContext(ctx, q, kind, hashSecret(value), s.now().Unix()).Scan(&who.ID, &who.Name, &who.Admin)
	if errors.Is(err, sql.ErrNoRows) {
		return Actor{}, nil
	}
	return who, err
}

// NewToken makes an API token that acts as the account.
func (s *Store) NewToken(ctx context.Context, user int64, label string) (Secret, error) {
	return s.issue(ctx, secretToken, user, label, false, 0)
}

func (s *Secret) columns() []any { return []any{&s.ID, &s.Label, (*unixTime)(&s.Created)} }

// Tokens lists an account's API tokens.
func (s *Store) Tokens(ctx context.Context, user int64) ([]Secret, error) {
	const q = `SELECT id, label, created FROM secrets WHERE kind = 'token' AND user_id = ? ORDER BY id`
	return collect(ctx, s.reader, (*Secret).columns, q, user)
}

// RevokeToken ends one of an account's API tokens.
func (s *Store) RevokeToken(ctx context.Context, user, id int64) error {
	return s.remove(ctx, "token", `DELETE FROM secrets WHERE kind = 'token' AND user_id = ? AND id = ?`, user, id)
}

// Invite makes an invitation, with which one person can create an account within a week.
func (s *Store) Invite(ctx context.Context, by Actor, label string, admin bool) (Secret, error) {
	return s.issue(ctx, secretInvitation, by.ID, label, admin, invitationLife)
}

// Invitations lists those that can still be used.
func (s *Store) Invitations(ctx context.Context) ([]Secret, error) {
	const q = `SELECT id, label, created FROM secrets WHERE kind = 'invitation' AND expires > ? ORDER BY id`
	return collect(ctx, s.reader, (*Secret).columns, q, s.now().Unix())
}

// RevokeInvitation withdraws an invitation.
func (s *Store) RevokeInvitation(ctx context.Context, id int64) error {
	return s.remove(ctx, "invitation", `DELETE FROM secrets WHERE kind = 'invitation' AND id = ?`, id)
}

// remove runs a DELETE that must find its row.
func (s *Store) remove(ctx context.Context, what, query string, args ...any) error {
	found, err := s.execCounting(ctx, query, args...)
	if err == nil && found == 0 {
		return fail(ErrNotFound, "there is no such %s", what)
	}
	return err
}
