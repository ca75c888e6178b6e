package names

import (
	"net/url"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/phrase"
)

// AppendLinked appends the rows of the entities that a link's address names.
// An absolute address must be an entity's own; a relative one, the end of its path.
func (t *Entities) AppendLinked(rows []int32, href string) []int32 {
	t.indexAddresses.Do(t.buildAddresses)
	page, _, _ := strings.Cut(href, "#")
	if page == "" {
		return rows
	}
	path, _, _ := strings.Cut(page, "?")
	for _, address := range []string{href, page, path, strings.TrimPrefix(path, "/wiki/")} {
		key := []byte(canonical(address))
		if id := t.addresses.Phrases.Find(phrase.Empty.Bytes(key), key); id >= 0 {
			return t.addresses.AppendRows(rows, id)
		}
	}
	return rows
}

// buildAddresses files each entity under its address and under every end of its path.
func (t *Entities) buildAddresses() {
	const maxEnds = 8 // keeps the index in proportion to the table
	t.addresses = newIndex(len(t.Rows))
	rows := newDistinct(&t.addresses, t.identity)
	for row, e := range t.Rows {
		if e.URL == "" {
			continue
		}
		key := []byte(canonical(e.URL))
		rows.add(key, int32(row))
		for i, ends := len(key)-2, 0; i > 1 && ends < maxEnds; i-- {
			if key[i] == '/' {
				rows.add(key[i:], int32(row))
				ends++
			}
		}
	}
}

// canonical returns //host/path for an absolute address and /path for a relative one, decoded.
func canonical(address string) string {
	host := ""
	if scheme, rest, ok := strings.Cut(address, "//"); ok && (scheme == "" || strings.IndexAny(scheme, ":/?#") == len(scheme)-1) {
		host, address, _ = strings.Cut(rest, "/")
		host = "//" + strings.Replace(strings.TrimPrefix(strings.ToLower(host), "www."), ".m.", ".", 1)
	}
	for strings.HasPrefix(address, "./") || strings.HasPrefix(address, "../") {
		_, address, _ = strings.Cut(address, "/")
	}
	if decoded, err := url.PathUnescape(address); err == nil {
		address = decoded
	}
	return host + "/" + strings.ReplaceAll(strings.Trim(address, "/"), " ", "_")
}
