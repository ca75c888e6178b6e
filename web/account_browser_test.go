package web

import (
	"testing"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

func TestChangingAPasswordInABrowser(t *testing.T) {
	site := startSite(t, Config{Team: true})
	site.member(t, "owner")
	p := browsertest.Start(t).Open(t, site.url+"/account")
	fillInAccount(p, "owner")
	waitForPath(p, "/account")
	p.Fill("input[name=current]", testPassword)
	p.Fill("input[name=new]", "battery staple")
	p.Type("\r")
	p.WaitText("body", "The password is changed")
	if _, err := site.store.CheckPassword(t.Context(), "owner", "battery staple"); err != nil {
		t.Error(err)
	}
}
