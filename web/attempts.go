package web

import (
	"net/http"
	"time"

	"github.com/go-chi/chi/v5/middleware"
	"github.com/go-chi/httprate"

	"github.com/espalier-ide/espalier/store"
)

// attempts limits the guessing of passwords. One address has few attempts on one
// account. An address and an account each have ten times as many in all, so that
// an office can sign in together, and one stranger cannot lock an account out.
type attempts struct{ pair, either *httprate.RateLimiter }

func newAttempts(perMinute int) attempts {
	quiet := httprate.WithResponseHeaders(httprate.ResponseHeaders{RetryAfter: "Retry-After"})
	return attempts{
		pair:   httprate.NewRateLimiter(perMinute, time.Minute, quiet),
		either: httprate.NewRateLimiter(10*perMinute, time.Minute, quiet),
	}
}

// spend counts an attempt on an account, which is "" for what has none, such as an invitation.
func (a attempts) spend(w http.ResponseWriter, r *http.Request, account string) error {
	address := httprate.CanonicalizeIP(middleware.GetClientIP(r.Context()))
	account = store.FoldUserName(account)
	if a.either.OnLimit(w, r, "address "+address) ||
		account != "" && (a.pair.OnLimit(w, r, address+" "+account) || a.either.OnLimit(w, r, "account "+account)) {
		return refuse(http.StatusTooManyRequests, "too many attempts; wait a minute and try again")
	}
	return nil
}
