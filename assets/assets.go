// Package assets holds the live page: plain ES modules, style sheets and the
// map's data, with no build step. Package web serves it.
package assets

import (
	"embed"
	"io/fs"
)

//go:embed page
var files embed.FS

// Page returns the page's files, with index.html at the root. The other names
// may change from release to release.
func Page() fs.FS {
	page, _ := fs.Sub(files, "page") // the name is valid
	return page
}
