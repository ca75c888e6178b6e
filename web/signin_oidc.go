package web

import (
	"errors"
	"net/http"
	"time"

	"github.com/espalier-ide/espalier/web/internal/sso"
)

const (
	ssoCookie   = "espalier_sso" // ties the provider's answer to the browser that asked
	ssoCallback = "/signin/oidc/callback"
	ssoPatience = 10 * time.Minute
)

func (s *server) startSingleSignOn(w http.ResponseWriter, r *http.Request) error {
	if err := s.attempts.spend(w, r, ""); err != nil {
		return err
	}
	address, attempt, err := s.sso.Start(r.Context(), s.origin(r)+ssoCallback, localPath(r.URL.Query().Get("next")))
	if err != nil {
		return s.ssoFailure(err)
	}
	http.SetCookie(w, s.cookie(r, ssoCookie, attempt, ssoPatience))
	http.Redirect(w, r, address, http.StatusSeeOther)
	return nil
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
	person, next, err := s.sso.Finish(r.Context(), s.origin(r)+ssoCallback, attempt, r.URL.Query())
	if err != nil {
		return s.ssoFailure(err)
	}
	user, err := s.store.ByIdentity(r.Context(), s.config.OIDC.Issuer, person.Subject, person.Name)
	if err != nil {
		return err
	}
	return s.admit(w, r, user, next)
}

func (s *server) ssoFailure(err error) error {
	if denied, ok := errors.AsType[sso.Denied](err); ok {
		return refuse(http.StatusForbidden, "%v", denied)
	}
	s.log.Error("single sign-on failed", "error", err)
	return refuse(http.StatusBadGateway, "single sign-on failed; the server's log has the cause")
}
