package web

import (
	"context"
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/espalier-ide/espalier/store"
)

const cookieName = "espalier"

type actorKey struct{}

// actor returns who asks. It is the zero Actor outside of authenticate.
func actor(r *http.Request) store.Actor {
	who, _ := r.Context().Value(actorKey{}).(store.Actor)
	return who
}

func withActor(r *http.Request, who store.Actor) *http.Request {
	return r.WithContext(context.WithValue(r.Context(), actorKey{}, who))
}

// authenticate lets a request pass if it comes from the single user, from
// somebody who is signed in, or with a share link.
func (s *server) authenticate(next http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		who, err := s.identify(r.Context(), r)
		if err != nil {
			return err
		}
		noteUser(r, who.Name)
		next.ServeHTTP(w, withActor(r, who))
		return nil
	})
}

// noLinks keeps the holders of share links out.
func (s *server) noLinks(next http.Handler) http.Handler {
	return s.only(func(who store.Actor) bool { return who.Link == nil }, "a share link does not reach this", next)
}

func (s *server) adminsOnly(next http.Handler) http.Handler {
	return s.only(func(who store.Actor) bool { return who.Admin }, "only administrators may do this", next)
}

func (s *server) only(allowed func(store.Actor) bool, otherwise string, next http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		if !allowed(actor(r)) {
			return refuse(http.StatusForbidden, "%s", otherwise)
		}
		next.ServeHTTP(w, r)
		return nil
	})
}

// identify looks a request's credentials up. A socket calls it again with its
// upgrade request, to learn whether they still hold.
//
// A share link's token comes as ?share=TOKEN, or in the path /s/TOKEN. It makes
// whoever asks a viewer of that grammar alone, even its owner.
func (s *server) identify(ctx context.Context, r *http.Request) (who store.Actor, err error) {
	if who, err = s.account(ctx, r); err != nil {
		return store.Actor{}, err
	}
	if token := shareToken(r); token != "" {
		if who.Link, err = s.store.ByLink(ctx, token); err != nil {
			return store.Actor{}, err
		}
	} else if who.ID == 0 {
		return who, s.unauthorized()
	}
	return who, nil
}

func (s *server) unauthorized() error {
	if s.config.Team {
		return refuse(http.StatusUnauthorized, "sign in, or send a valid API token as Authorization: Bearer TOKEN")
	}
	return refuse(http.StatusUnauthorized, "this server admits only the account that started it; "+
		"open the address that it printed, or send the token in that address as Authorization: Bearer TOKEN")
}

func bearerToken(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

func shareToken(r *http.Request) string {
	if token, ok := strings.CutPrefix(r.URL.Path, "/s/"); ok {
		return token
	}
	return r.URL.Query().Get("share")
}

// account returns who is signed in, or the zero Actor.
func (s *server) account(ctx context.Context, r *http.Request) (store.Actor, error) {
	if !s.config.Team {
		return s.localAccount(ctx, r)
	}
	if token := bearerToken(r); token != "" {
		return s.store.ByToken(ctx, token)
	}
	if cookies := r.CookiesNamed(cookieName); len(cookies) > 0 {
		return s.store.ByCookie(ctx, cookies[0].Value)
	}
	return store.Actor{}, nil
}

// grammar returns the grammar that the route's {name} names, if whoever asks
// has the role needed.
func (s *server) grammar(r *http.Request, need store.Role) (store.Item, error) {
	return s.store.Grammar(r.Context(), actor(r), chi.URLParam(r, "name"), need)
}

// editable returns the route's grammar if whoever asks may change its draft.
func (s *server) editable(r *http.Request) (store.Item, error) {
	item, err := s.grammar(r, store.Editor)
	if err == nil && item.Archived {
		err = refuse(http.StatusConflict, "%s is archived, and so cannot be changed", item.Name)
	}
	return item, err
}
