package cli

// The library records each push and pull of a file. From that record, push learns
// whether the library has changed since, and pull whether the file has.

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/store"
)

// libraryItem names a grammar or a list.
type libraryItem struct {
	name string
	list bool
}

func (i libraryItem) route() string {
	if i.list {
		return "/lists/" + url.PathEscape(i.name)
	}
	return "/grammars/" + url.PathEscape(i.name)
}

// checkoutState is how an item stands to one file.
type checkoutState struct {
	Name     string // the present one, if the item was asked for by a former name
	Editable bool
	store.CheckoutState
}

// checkoutState asks about the file at place, whose text would have that digest in the library.
func (c *apiClient) checkoutState(ctx context.Context, item libraryItem, place, digest string) (state checkoutState, err error) {
	query := url.Values{"place": {place}, "digest": {digest}}
	err = c.call(ctx, "GET "+item.route()+"/checkout?"+query.Encode(), nil, nil, &state)
	return state, err
}

// saveCheckout records a push or a pull. The grammars are those that were pushed with the file, and name it.
func (c *apiClient) saveCheckout(ctx context.Context, item libraryItem, checkout store.Checkout, grammars []string) error {
	request := struct {
		store.Checkout
		Grammars []string `json:"grammars"`
	}{checkout, grammars}
	return c.call(ctx, "PUT "+item.route()+"/checkout", nil, request, nil)
}

// fetch downloads a version of an item. With none, that is a grammar's draft or a list's latest.
func (c *apiClient) fetch(ctx context.Context, item libraryItem, version, format string) (filename string, content []byte, err error) {
	route, query := item.route(), url.Values{"version": {version}}
	if !item.list {
		route += "/export"
		query.Set("format", format)
	}
	filename, content, _, err = c.download(ctx, route, query)
	return filename, content, err
}

func ifMatch(revision int64) http.Header {
	return http.Header{"If-Match": {fmt.Sprintf(`"%d"`, revision)}}
}

func digestOf[T string | []byte](content T) string {
	sum := sha256.Sum256([]byte(content))
	return hex.EncodeToString(sum[:])
}

// placeOf stands for a path on this host, and tells the library neither.
func placeOf(path string) string {
	host, _ := os.Hostname() // the path will do without it
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	}
	return digestOf(host + "\x00" + path)
}

func isXML(path string) bool { return convert.NotationOf(path).Name == convert.XML }

func isPath(source string) bool {
	return strings.HasPrefix(source, "./") || strings.HasPrefix(source, "../")
}

func nameInLibrary(path string) string {
	base := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	return strings.NewReplacer(" ", "-", ".", "-").Replace(strings.ToLower(base))
}

// libraryText returns a file as the library would hold it, and the files that it names. A list
// is UTF-8. A grammar is .esp text with names in place of paths, unless it is XML, which may bundle them.
func libraryText(path string, content []byte, list bool) (text string, files []convert.Reference, err error) {
	if list {
		if text, err = core.DecodeText(content, ""); err != nil {
			return "", nil, fmt.Errorf("%s: %w", path, err)
		}
		return text, nil, nil
	}
	source, err := convert.ToESP(core.Text(path, string(content)), core.Options{MaxGrammarBytes: len(content) + 1})
	if err != nil || isXML(path) {
		return string(source), nil, err
	}
	text, err = convert.Relink(string(source), func(ref convert.Reference) (string, error) {
		if !isPath(ref.Source) {
			return ref.Source, nil
		}
		files = append(files, ref)
		return nameInLibrary(ref.Source), nil
	})
	return text, files, err
}
