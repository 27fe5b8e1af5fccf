package web

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"regexp"
	"strings"
)

const (
	minTokenLength = 16 // too long to guess, so wrong tries need no rate limit
	cookieSeconds  = 400 * 24 * 3600
)

// A guard decides which requests are answered.
type guard struct {
	address *net.TCPAddr
	hosts   map[string]bool // names that may stand in Host, beside IP addresses
	proxies map[string]bool // names that may stand in Origin even if Host differs
	policy  string          // the content security policy
	// session is derived from the token, and is what a browser keeps. It is
	// empty if no token is needed.
	session string
}

func newGuard(config Config) (*guard, error) {
	address, err := net.ResolveTCPAddr("tcp", config.Listen)
	if err != nil || config.Listen == "" {
		return nil, fmt.Errorf("cannot listen on %q; give --listen a host and a port, such as 127.0.0.1:8080, or off", config.Listen)
	}
	g := &guard{address: address, hosts: map[string]bool{"localhost": true}, proxies: map[string]bool{}}
	switch {
	case config.Token != "" && len(config.Token) < minTokenLength:
		return nil, fmt.Errorf("the page's token is shorter than %d characters; make one with `openssl rand -hex 16`", minTokenLength)
	case config.Token != "":
		g.session = sessionOf(config.Token)
	case !address.IP.IsLoopback() && !config.Insecure:
		return nil, fmt.Errorf("other machines can reach %s, so the page needs a token; set PWSRX_TOKEN or --token-file, or pass --insecure to let anyone in", config.Listen)
	}

	g.hosts[hostName(config.Listen)] = true
	if own, err := os.Hostname(); err == nil && !address.IP.IsLoopback() {
		g.hosts[hostName(own)], g.hosts[hostName(own)+".local"] = true, true
	}
	for _, name := range config.Hosts {
		g.hosts[hostName(name)], g.proxies[hostName(name)] = true, true
	}
	delete(g.hosts, "")
	delete(g.proxies, "")

	tiles, err := tileSource(config.Tiles)
	if err != nil {
		return nil, err
	}
	g.policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; worker-src 'self'; " +
		"img-src 'self'" + tiles + "; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
	return g, nil
}

// tileSource returns what img-src must also allow for a template of tile URLs.
func tileSource(template string) (string, error) {
	if template == "" {
		return "", nil
	}
	parts := regexp.MustCompile(`^(https?://)(\{s\}\.)?([A-Za-z0-9.-]+(?::\d+)?)/.*\{z\}`).FindStringSubmatch(template)
	if parts == nil {
		return "", errors.New("the address of the map tiles is not a template such as https://tile.example.org/{z}/{x}/{y}.png")
	}
	// Leaflet cancels a tile by giving it a data: address.
	return " data: " + parts[1] + strings.Replace(parts[2], "{s}", "*", 1) + parts[3], nil
}

// protect wraps the routes in the checks of Host, Origin and token.
func (g *guard) protect(routes http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", g.policy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		r.Body = http.MaxBytesReader(w, r.Body, maxBodyBytes)

		switch {
		case !g.knownHost(r.Host):
			http.Error(w, "pwsrx does not answer to this host name; use its IP address, or add the name with --allow-host", http.StatusMisdirectedRequest)
		case !g.ownOrigin(r):
			http.Error(w, "requests from other sites are refused", http.StatusForbidden)
		case r.ContentLength > maxBodyBytes:
			http.Error(w, fmt.Sprintf("a request's body may have at most %d bytes", maxBodyBytes), http.StatusRequestEntityTooLarge)
		case isPublic(r.URL.Path) || g.admits(r):
			routes.ServeHTTP(w, r)
		case r.URL.Path == "/":
			redirect(w, "login")
		default:
			// A Basic challenge would put the browser's own dialog over the page.
			scheme := "Bearer"
			if r.URL.Path == "/feed.atom" {
				scheme = "Basic"
			}
			header.Set("WWW-Authenticate", scheme+` realm="pwsrx"`)
			http.Error(w, "this needs the token: send it as `Authorization: Bearer TOKEN`", http.StatusUnauthorized)
		}
	})
}

// isPublic reports whether a path is served without the token.
func isPublic(path string) bool {
	return path == "/login" || path == "/logout" || path == "/healthz" || path == "/assets/base.css" || path == "/assets/icon.svg"
}

// knownHost stops DNS rebinding, which needs a name that another party controls.
func (g *guard) knownHost(host string) bool {
	name := hostName(host)
	_, err := netip.ParseAddr(name)
	return err == nil || g.hosts[name]
}

// ownOrigin reports whether a request comes from our own page, or from no page.
func (g *guard) ownOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	if origin == "" {
		return true
	}
	from, err := url.Parse(origin)
	if err != nil || from.Host == "" {
		return false
	}
	return strings.EqualFold(from.Host, r.Host) || g.proxies[hostName(from.Host)]
}

func (g *guard) admits(r *http.Request) bool {
	if g.session == "" {
		return true
	}
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return g.isToken(token)
	}
	if _, password, given := r.BasicAuth(); given && g.isToken(password) {
		return true
	}
	return g.hasCookie(r)
}

func (g *guard) isToken(token string) bool {
	return hmac.Equal([]byte(sessionOf(token)), []byte(g.session))
}

func sessionOf(token string) string {
	mac := hmac.New(sha256.New, []byte(token))
	mac.Write([]byte("pwsrx session"))
	return hex.EncodeToString(mac.Sum(nil))
}

// hostName returns host without its port, in the form in which names are compared.
func hostName(host string) string {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return strings.ToLower(strings.TrimSuffix(strings.Trim(host, "[]"), "."))
}

// redirect keeps the location relative, so that it holds behind a proxy's path prefix.
func redirect(w http.ResponseWriter, location string) {
	w.Header().Set("Location", location)
	w.WriteHeader(http.StatusSeeOther)
}
