package web

import (
	"bytes"
	"crypto/hmac"
	"io/fs"
	"net"
	"net/http"
	"strings"

	"github.com/pwsrx/pwsrx/assets"
)

// The view that was linked to is in the address's fragment. A browser carries that through
// each redirect that has none of its own, and through the form, which names no action.

func serveLoginForm(w http.ResponseWriter, r *http.Request) {
	form, _ := fs.ReadFile(assets.Page(), "login.html") // it is embedded
	if r.URL.Query().Has("wrong") {
		form = bytes.Replace(form, []byte(" hidden>"), []byte(">"), 1)
	}
	w.Header().Set("Content-Type", contentTypes[".html"])
	_, _ = w.Write(form) // a client that has gone needs no answer
}

// login trades the token, sent by the form, for a cookie.
func (g *guard) login(w http.ResponseWriter, r *http.Request) {
	if g.session == "" {
		redirect(w, "./")
		return
	}
	if !g.isToken(strings.TrimSpace(r.PostFormValue("token"))) {
		redirect(w, "login?wrong")
		return
	}
	http.SetCookie(w, &http.Cookie{
		Name: cookieName(r), Value: g.session, MaxAge: cookieSeconds,
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: strings.HasPrefix(r.Header.Get("Origin"), "https:"),
	})
	redirect(w, "./")
}

// cookieName holds the port, because the stations on one machine share their cookies.
func cookieName(r *http.Request) string {
	_, port, _ := net.SplitHostPort(r.Host)
	return "pwsrx" + port
}

// logout has the browser drop its cookie.
func logout(w http.ResponseWriter, r *http.Request) {
	http.SetCookie(w, &http.Cookie{Name: cookieName(r), MaxAge: -1, HttpOnly: true, SameSite: http.SameSiteLaxMode})
	w.WriteHeader(http.StatusNoContent)
}

func (g *guard) hasCookie(r *http.Request) bool {
	cookie, err := r.Cookie(cookieName(r))
	return err == nil && g.session != "" && hmac.Equal([]byte(cookie.Value), []byte(g.session))
}
