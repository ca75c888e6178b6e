package web

import (
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/templates"
)

// cookie returns one that scripts cannot read and other sites cannot post with.
// With a life of 0 it removes the cookie.
func (s *server) cookie(r *http.Request, name, value string, life time.Duration) *http.Cookie {
	maxAge := int(life.Seconds())
	if life == 0 {
		maxAge = -1
	}
	return &http.Cookie{
		Name: name, Value: value, Path: "/", MaxAge: maxAge,
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: strings.HasPrefix(s.origin(r), "https:"),
	}
}

func (s *server) setCookie(w http.ResponseWriter, r *http.Request, user int64) error {
	value, err := s.store.NewCookie(r.Context(), user)
	if err == nil {
		http.SetCookie(w, s.cookie(r, cookieName, value, store.CookieLife))
	}
	return err
}

// admit signs the browser in, and sends it on.
func (s *server) admit(w http.ResponseWriter, r *http.Request, user int64, name, next string) error {
	if err := s.setCookie(w, r, user); err != nil {
		return err
	}
	noteUser(r, name)
	http.Redirect(w, r, localPath(next), http.StatusSeeOther)
	return nil
}

// localPath returns next if it stays on this server. Browsers read \ as / and skip tabs.
func localPath(next string) string {
	u, err := url.Parse(next)
	if err != nil || u.Host != "" || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		return "/"
	}
	return next
}

// maxFormBytes bounds what somebody may send before they are signed in.
const maxFormBytes = 16 << 10

func readForm(w http.ResponseWriter, r *http.Request) (url.Values, error) {
	body, err := readBody(w, r, maxFormBytes, "for a form")
	if err != nil {
		return nil, err
	}
	form, err := url.ParseQuery(string(body))
	if err != nil {
		return nil, refuse(http.StatusBadRequest, "the form cannot be read")
	}
	return form, nil
}

func (s *server) signInPage(w http.ResponseWriter, r *http.Request) error {
	form := templates.SignInForm{Next: localPath(r.URL.Query().Get("next")), SingleSignOn: s.sso != nil}
	return render(w, r, http.StatusOK, templates.SignIn(form))
}

func (s *server) signIn(w http.ResponseWriter, r *http.Request) error {
	values, err := readForm(w, r)
	if err != nil {
		return err
	}
	form := templates.SignInForm{Name: values.Get("name"), Next: localPath(values.Get("next")), SingleSignOn: s.sso != nil}
	var user store.User
	if err = s.attempts.spend(w, r, form.Name); err == nil {
		user, err = s.store.CheckPassword(r.Context(), form.Name, values.Get("password"))
	}
	if err == nil {
		return s.admit(w, r, user.ID, user.Name, form.Next)
	}
	var status int
	status, form.Problem = s.describe(err)
	return render(w, r, status, templates.SignIn(form))
}

func (s *server) signOut(w http.ResponseWriter, r *http.Request) error {
	for _, cookie := range r.CookiesNamed(cookieName) {
		if err := s.store.ForgetCookie(r.Context(), cookie.Value); err != nil {
			return err
		}
	}
	s.changed(0)
	http.SetCookie(w, s.cookie(r, cookieName, "", 0))
	http.Redirect(w, r, "/signin", http.StatusSeeOther)
	return nil
}

// join shows and takes the form with which the invited make an account.
func (s *server) join(w http.ResponseWriter, r *http.Request) error {
	if err := s.attempts.spend(w, r, ""); err != nil {
		return err
	}
	secret := chi.URLParam(r, "secret")
	first, err := s.store.CheckInvitation(r.Context(), secret)
	if err != nil {
		return err
	}
	form := templates.JoinForm{First: first}
	if s.sso != nil {
		form.SingleSignOn = "/join/" + secret + "/oidc"
	}
	if r.Method != http.MethodPost {
		return render(w, r, http.StatusOK, templates.Join(form))
	}
	values, err := readForm(w, r)
	if err != nil {
		return err
	}
	form.Name = values.Get("name")
	user, err := s.store.Join(r.Context(), secret, form.Name, values.Get("password"))
	if err == nil {
		return s.admit(w, r, user.ID, user.Name, "/")
	}
	var status int
	status, form.Problem = s.describe(err)
	return render(w, r, status, templates.Join(form))
}
