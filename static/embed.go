// Package static holds the built scripts and styles of the pages. Their sources
// are in src; "npm run build" turns them into dist.
package static

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"
)

//go:embed dist
var dist embed.FS

// Handler serves the bundle, by paths such as "/base.css".
func Handler() http.Handler {
	var tags sync.Map // path → ETag
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := strings.TrimPrefix(r.URL.Path, "/")
		data, err := dist.ReadFile("dist/" + name)
		if err != nil {
			http.NotFound(w, r)
			return
		}
		tag, ok := tags.Load(name)
		if !ok {
			tag = fmt.Sprintf(`"%.12x"`, sha256.Sum256(data))
			tags.Store(name, tag)
		}
		w.Header().Set("ETag", tag.(string))
		w.Header().Set("Cache-Control", "no-cache")
		if strings.HasPrefix(name, "chunks/") { // named after their content
			w.Header().Set("Cache-Control", "max-age=31536000, immutable")
		}
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(data))
	})
}
