package cli

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// librarySecret returns what admits the single user to the library at path. It
// is derived from the path and a key in the user's data folder, so it outlasts
// a restart, opens no other library, and is in no backup or copy of this one.
func librarySecret(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	key, err := userKey()
	if err != nil {
		return "", err
	}
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(path))
	return hex.EncodeToString(mac.Sum(nil)[:16]), nil
}

const keyBytes = 32

// userKey reads the user's key, and makes it if it is missing or was cut short.
func userKey() ([]byte, error) {
	folder, err := dataFolder()
	if err != nil {
		return nil, err
	}
	path := filepath.Join(folder, "espalier", "key")
	key, err := os.ReadFile(path)
	if len(key) >= keyBytes || err != nil && !errors.Is(err, fs.ErrNotExist) {
		return key, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	key = make([]byte, keyBytes)
	rand.Read(key)
	return key, os.WriteFile(path, key, 0o600)
}
