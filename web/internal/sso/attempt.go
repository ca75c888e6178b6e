package sso

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"strings"
	"time"
)

// Patience is how long a person has at the provider.
const Patience = 10 * time.Minute

// Purpose says what a sign-in is for.
type Purpose struct {
	Next       string // the page to go to afterwards
	Invitation string // the secret of one to spend on a new account
	Link       int64  // the account to link the person to, whose password was checked
}

// attempt is what the browser keeps between the two steps. It is signed, so
// that nobody can give it another purpose.
type attempt struct {
	State, Nonce, Verifier string
	Expires                int64
	Purpose
}

func (p *Provider) seal(a attempt) (string, error) {
	plain, err := json.Marshal(a)
	text := base64.RawURLEncoding.EncodeToString(plain)
	return text + "." + p.sign(text), err
}

func (p *Provider) open(sealed string) (a attempt, ok bool) {
	text, signature, _ := strings.Cut(sealed, ".")
	if !same(p.sign(text), signature) {
		return a, false
	}
	plain, err := base64.RawURLEncoding.DecodeString(text)
	return a, err == nil && json.Unmarshal(plain, &a) == nil && time.Now().Unix() < a.Expires
}

func (p *Provider) sign(text string) string {
	mac := hmac.New(sha256.New, []byte(p.key))
	mac.Write([]byte(text))
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}
