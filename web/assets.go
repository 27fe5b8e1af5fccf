package web

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/assets"
)

// contentTypes is fixed here because Windows takes them from its registry,
// where .js is often text/plain, and a browser then refuses the modules.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".json": "application/json",
	".svg":  "image/svg+xml",
	"":      "text/plain; charset=utf-8",
}

// entityTags maps an asset's name to a hash of its content.
var entityTags sync.Map

// serveAsset answers with an embedded file. Browsers must revalidate it, so a
// new release never runs beside an old script.
func serveAsset(w http.ResponseWriter, r *http.Request, name string) {
	content, err := fs.ReadFile(assets.Page(), name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	tag, known := entityTags.Load(name)
	if !known {
		sum := sha256.Sum256(content)
		tag = fmt.Sprintf(`"%x"`, sum[:12])
		entityTags.Store(name, tag)
	}
	w.Header().Set("Content-Type", contentTypes[path.Ext(name)])
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("ETag", tag.(string))
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
}
