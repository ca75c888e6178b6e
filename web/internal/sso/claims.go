package sso

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// claims are loosely typed where providers differ: some send "true" or "1" for
// true, and one group as a string.
type claims struct {
	Username string `json:"preferred_username"`
	Name     string `json:"name"`
	Email    string `json:"email"`
	Verified any    `json:"email_verified"`
	Groups   any    `json:"groups"`

	// Google names the Workspace that manages the account, if there is one.
	Workspace string `json:"hd"`

	// Entra vouches for an address with a claim of its own. In place of more
	// groups than fit a token, it sends one of the other two.
	DomainVerified any            `json:"xms_edov"`
	HasGroups      any            `json:"hasgroups"`
	Elsewhere      map[string]any `json:"_claim_names"`
}

func isTrue(claim any) bool {
	return slices.Contains([]string{"true", "1"}, strings.ToLower(fmt.Sprint(claim)))
}

// verification is nil if the provider does not say whether the address is verified.
func (c claims) verification() any {
	if c.Verified != nil {
		return c.Verified
	}
	return c.DomainVerified
}

func (c claims) hasTooManyGroups() bool { return isTrue(c.HasGroups) || c.Elsewhere["groups"] != nil }

// decide reports whether the claims hold all that admit needs.
func (c claims) decide(config Config) bool {
	return (config.Group == "" || c.Groups != nil || c.hasTooManyGroups()) &&
		(config.Domain == "" || c.Email != "" && c.verification() != nil)
}

// readClaims also asks the UserInfo endpoint for what the ID token lacks, as
// Okta's does. If that fails and admission depends on it, the sign-in fails.
func readClaims(ctx context.Context, provider *oidc.Provider, config Config, id *oidc.IDToken, token *oauth2.Token) (claims, error) {
	var c claims
	if err := id.Claims(&c); err != nil {
		return c, err
	}
	if provider.UserInfoEndpoint() == "" || c.decide(config) && c.Username+c.Email != "" {
		return c, nil
	}
	more, err := userInfo(ctx, provider, id.Subject, token)
	if err != nil && !c.decide(config) {
		return c, fmt.Errorf("the provider's UserInfo endpoint: %w", err)
	}
	if c.Email == "" || c.verification() == nil && strings.EqualFold(c.Email, more.Email) {
		c.Email, c.Verified = more.Email, more.verification()
	}
	if c.Groups == nil {
		c.Groups = more.Groups
	}
	c.Username, c.Name = cmp.Or(c.Username, more.Username), cmp.Or(c.Name, more.Name)
	return c, nil
}

func userInfo(ctx context.Context, provider *oidc.Provider, subject string, token *oauth2.Token) (c claims, err error) {
	info, err := provider.UserInfo(ctx, oauth2.StaticTokenSource(token))
	if err != nil {
		return c, err
	}
	if info.Subject != subject {
		return c, fmt.Errorf("it describes the subject %q, not %q", info.Subject, subject)
	}
	return c, info.Claims(&c)
}

// names suggests names for an account, the best first.
func (c claims) names() []string {
	username, _, _ := strings.Cut(c.Username, "@")
	mailbox, _, _ := strings.Cut(c.Email, "@")
	return []string{username, mailbox, c.Name}
}

func (c claims) admit(config Config) error {
	return cmp.Or(c.checkDomain(config), c.checkGroup(config.Group))
}

func (c claims) checkGroup(group string) error {
	groups, isList := c.Groups.([]any)
	if !isList {
		groups = []any{c.Groups}
	}
	switch {
	case group == "" || slices.Contains(groups, any(group)):
		return nil
	case c.hasTooManyGroups():
		return deny("you are in more groups than the provider can list, so this server cannot tell whether you may use it; tell its administrator",
			"group overage; have the provider send only the groups that are assigned to this application")
	case c.Groups == nil:
		return deny("the provider named none of your groups, and only one group may use this server; if you are in it, tell the server's administrator",
			"neither the ID token nor UserInfo has a groups claim")
	}
	return deny("you are not in the group that may use this server", "%q is not among the groups %v", group, groups)
}

func (c claims) checkDomain(config Config) error {
	domain := strings.ToLower(config.Domain)
	switch {
	case domain == "":
		return nil
	case c.Email == "":
		return deny("the provider did not give your address, and only one domain may use this server; tell its administrator",
			"neither the ID token nor UserInfo has an email claim")
	case !strings.HasSuffix(strings.ToLower(c.Email), "@"+domain):
		return deny("your address is not in the domain that may use this server", "the address is not in %s", domain)
	case c.verification() == nil:
		return deny("the provider did not say whether your address is verified; tell this server's administrator",
			"there is no email_verified claim; with Entra, add the optional claim xms_edov to the ID token")
	case !isTrue(c.verification()):
		return deny("the provider has not verified your address", "email_verified or xms_edov is false")
	case (isGoogle(config.Issuer) || c.Workspace != "") && strings.ToLower(c.Workspace) != domain:
		// Anybody who ever had an address can keep a private Google account under it.
		return deny("this Google account is not managed by the Workspace that may use this server", "hd is %q, not %q", c.Workspace, domain)
	}
	return nil
}

func isGoogle(issuer string) bool {
	u, err := url.Parse(issuer)
	return err == nil && u.Hostname() == "accounts.google.com"
}
