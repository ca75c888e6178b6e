package web

import (
	"errors"
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/templates"
	"github.com/espalier-ide/espalier/web/internal/sso"
)

const (
	ssoCookie   = "espalier_sso" // ties the provider's answer to the browser that asked
	ssoCallback = "/signin/oidc/callback"
)

// startSingleSignOn sends the browser to the provider, from the sign-in page or from an invitation.
func (s *server) startSingleSignOn(w http.ResponseWriter, r *http.Request) error {
	if err := s.attempts.spend(w, r, ""); err != nil {
		return err
	}
	address, err := s.providerAddress(w, r, sso.Purpose{Next: localPath(r.URL.Query().Get("next")), Invitation: chi.URLParam(r, "secret")})
	if err == nil {
		http.Redirect(w, r, address, http.StatusSeeOther)
	}
	return err
}

// providerAddress begins an attempt, and returns where it goes on.
func (s *server) providerAddress(w http.ResponseWriter, r *http.Request, purpose sso.Purpose) (string, error) {
	address, attempt, err := s.sso.Start(r.Context(), s.origin(r)+ssoCallback, purpose)
	if err != nil {
		return "", s.ssoFailure(sso.Person{}, err)
	}
	http.SetCookie(w, s.cookie(r, ssoCookie, attempt, sso.Patience))
	return address, nil
}

func (s *server) finishSingleSignOn(w http.ResponseWriter, r *http.Request) error {
	if err := s.attempts.spend(w, r, ""); err != nil {
		return err
	}
	var attempt string
	if cookie, err := r.Cookie(ssoCookie); err == nil {
		attempt = cookie.Value
	}
	http.SetCookie(w, s.cookie(r, ssoCookie, "", 0))
	person, purpose, err := s.sso.Finish(r.Context(), s.origin(r)+ssoCallback, attempt, r.URL.Query())
	if err != nil {
		return s.ssoFailure(person, err)
	}
	user, err := s.accountOf(r, person, purpose)
	if err != nil {
		s.logRefusal(person, err.Error())
		return err
	}
	return s.admit(w, r, user.ID, user.Name, purpose.Next)
}

// accountOf finds, makes or links the account of somebody whom the provider vouches for.
func (s *server) accountOf(r *http.Request, person sso.Person, purpose sso.Purpose) (store.User, error) {
	oidc := s.config.OIDC
	identity := store.Identity{Issuer: oidc.Issuer, Subject: person.Subject, Names: person.Names}
	if purpose.Invitation != "" {
		return s.store.JoinByIdentity(r.Context(), purpose.Invitation, identity)
	}
	if purpose.Link == 0 {
		return s.store.ByIdentity(r.Context(), identity, oidc.Anyone || oidc.Group != "" || oidc.Domain != "")
	}
	who, err := s.account(r.Context(), r)
	if err != nil {
		return store.User{}, err
	}
	if who.ID != purpose.Link {
		return store.User{}, refuse(http.StatusForbidden, "this browser is not signed in to the account that asked to be linked; sign in and try again")
	}
	return s.store.LinkIdentity(r.Context(), who.ID, identity)
}

func (s *server) ssoFailure(person sso.Person, err error) error {
	if denied, ok := errors.AsType[*sso.Denied](err); ok {
		s.logRefusal(person, denied.Cause)
		return refuse(http.StatusForbidden, "%v", denied)
	}
	s.log.Error("single sign-on failed", "error", err, "subject", person.Subject)
	return refuse(http.StatusBadGateway, "this server could not learn from the provider who you are; try again later. The server's log has the cause")
}

func (s *server) logRefusal(person sso.Person, cause string) {
	s.log.Warn("single sign-on refused", "cause", cause, "subject", person.Subject, "email", person.Email)
}

// linkProvider starts to link the account to the provider.
func (s *server) linkProvider(w http.ResponseWriter, r *http.Request) error {
	if err := s.confirmByForm(w, r); err != nil {
		return s.showAccount(w, r, err)
	}
	address, err := s.providerAddress(w, r, sso.Purpose{Next: "/account", Link: actor(r).ID})
	if err != nil {
		return s.showAccount(w, r, err)
	}
	w.Header().Set("Refresh", "0; url="+address) // the content security policy stops a form's redirect to another site
	return render(w, r, http.StatusOK, templates.ToProvider(s.visitor(r), address))
}

func (s *server) unlinkProvider(w http.ResponseWriter, r *http.Request) error {
	if err := s.confirmByForm(w, r); err != nil {
		return s.showAccount(w, r, err)
	}
	who := actor(r)
	if err := s.store.UnlinkIdentity(r.Context(), who.ID); err != nil {
		return err
	}
	s.changed(0)
	return s.admit(w, r, who.ID, who.Name, "/account") // this browser stays signed in
}

// confirmByForm asks for the password, so that a cookie or a token alone cannot add a way in.
func (s *server) confirmByForm(w http.ResponseWriter, r *http.Request) error {
	values, err := readForm(w, r)
	if err != nil {
		return err
	}
	return s.confirmPassword(w, r, values.Get("password"))
}
