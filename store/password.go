package store

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/sync/semaphore"
	"golang.org/x/text/unicode/norm"
)

// The length of a password, in characters.
const (
	MinPassword = 8
	maxPassword = 1024
)

// cost is what an argon2id hash takes. It is stored with each hash, so it can rise.
type cost struct {
	kibibytes, passes uint32
	lanes             uint8
}

var passwordCost = cost{kibibytes: 19 << 10, passes: 2, lanes: 1}

const costFormat = "m=%d,t=%d,p=%d"

// hashing bounds the memory that a burst of sign-ins takes.
var hashing = semaphore.NewWeighted(2)

// encode returns a password's hash in PHC form. The password is normalized,
// since keyboards differ in how they spell one accent.
func (c cost) encode(ctx context.Context, password string, salt []byte) (string, error) {
	if err := hashing.Acquire(ctx, 1); err != nil {
		return "", err
	}
	defer hashing.Release(1)
	key := argon2.IDKey([]byte(norm.NFKC.String(password)), salt, c.passes, c.kibibytes, c.lanes, 32)
	text := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=%d$"+costFormat+"$%s$%s", argon2.Version, c.kibibytes, c.passes, c.lanes, text(salt), text(key)), nil
}

func hashPassword(ctx context.Context, password string) (string, error) {
	if n := utf8.RuneCountInString(password); n < MinPassword || n > maxPassword {
		return "", fail(ErrInvalid, "a password has %d to %d characters", MinPassword, maxPassword)
	}
	return passwordCost.encode(ctx, password, []byte(rand.Text()))
}

// passwordMatches takes as long for an account without a hash as for any other.
func passwordMatches(ctx context.Context, hash, password string) (bool, error) {
	c, salt := passwordCost, []byte("no such account")
	if parts := strings.Split(hash, "$"); len(parts) == 6 {
		_, err := fmt.Sscanf(parts[3], costFormat, &c.kibibytes, &c.passes, &c.lanes)
		if err == nil {
			salt, err = base64.RawStdEncoding.DecodeString(parts[4])
		}
		if err != nil {
			return false, fmt.Errorf("a stored password hash is damaged: %w", err)
		}
	}
	again, err := c.encode(ctx, password, salt)
	return err == nil && subtle.ConstantTimeCompare([]byte(again), []byte(hash)) == 1, err
}
