package sso

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// claims are loosely typed where providers differ: some send "true" for true,
// and one group as a string.
type claims struct {
	Username string `json:"preferred_username"`
	Email    string `json:"email"`
	Verified any    `json:"email_verified"`
	Groups   any    `json:"groups"`
}

// readClaims also asks the UserInfo endpoint, since in the code flow a provider
// may keep profile, address and groups out of the ID token. Its answer counts
// only for the token's own subject. If it fails, the token's claims stand alone.
func readClaims(ctx context.Context, provider *oidc.Provider, id *oidc.IDToken, token *oauth2.Token) (claims, error) {
	var c claims
	if err := id.Claims(&c); err != nil || c.Email != "" && c.Groups != nil {
		return c, err
	}
	var more claims
	if info, err := provider.UserInfo(ctx, oauth2.StaticTokenSource(token)); err == nil && info.Subject == id.Subject && info.Claims(&more) == nil {
		if c.Email == "" {
			c.Email, c.Verified = more.Email, more.Verified
		}
		if c.Groups == nil {
			c.Groups = more.Groups
		}
		c.Username = cmp.Or(c.Username, more.Username)
	}
	return c, nil
}

func (c claims) name() string {
	name, _, _ := strings.Cut(cmp.Or(c.Username, c.Email), "@")
	return name
}

func (c claims) admit(config Config) error {
	groups, isList := c.Groups.([]any)
	if !isList {
		groups = []any{c.Groups}
	}
	if config.Group != "" && !slices.Contains(groups, any(config.Group)) {
		return Denied("you are not in the group that may use this server")
	}
	verified := c.Verified == true || c.Verified == "true"
	if config.Domain != "" && (!verified || !strings.HasSuffix(strings.ToLower(c.Email), "@"+strings.ToLower(config.Domain))) {
		return Denied("you have no verified address in the domain that may use this server")
	}
	return nil
}
