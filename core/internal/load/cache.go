package load

import (
	"reflect"
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"
)

const (
	maxCacheEntries = 512
	maxCacheBytes   = 256 << 20 // of what was read; a list takes a few times that in memory
)

// Cache keeps imported grammars, lists and entity tables between compilations,
// by the Name and Revision of their Resource. It holds a bounded amount and is
// safe for concurrent use.
type Cache struct {
	mu      sync.Mutex
	entries *simplelru.LRU[cacheKey, *cacheEntry]
	bytes   int
}

type cacheKey struct {
	name string
	kind reflect.Type // of the value: one file may serve as a list and as an entity table

	maxBytes, maxNesting int // what is read under other limits may differ
}

type cacheEntry struct {
	revision string
	once     sync.Once
	value    any
	err      error
	bytes    int // counted in Cache.bytes
}

// NewCache returns an empty cache.
func NewCache() *Cache {
	c := &Cache{}
	c.entries, _ = simplelru.NewLRU(maxCacheEntries, func(_ cacheKey, e *cacheEntry) { c.bytes -= e.bytes }) // The size is positive.
	return c
}

// standardCache serves every compilation, since the standard grammars never change.
var standardCache = NewCache()

// cached returns what parse makes of a resource. Compilations that want the same one at once share the work.
func cached[T any](c *Cache, r Resource, opts *Options, parse func(name string, data []byte) (T, error)) (T, error) {
	e := &cacheEntry{}
	shared := c != nil && r.Revision != ""
	key := cacheKey{r.Name, reflect.TypeFor[T](), opts.MaxGrammarBytes, opts.MaxNesting}
	if shared {
		e = c.entry(key, r.Revision)
	}
	e.once.Do(func() {
		data, err := r.content()
		e.err = err
		if err == nil {
			e.value, e.err = parse(r.Name, data)
		}
		if shared {
			c.settle(key, e, len(data), err == nil)
		}
	})
	value, _ := e.value.(T)
	return value, e.err
}

// entry keeps one revision under a name, so that a draft which is being typed pushes nothing else out.
func (c *Cache) entry(key cacheKey, revision string) *cacheEntry {
	c.mu.Lock()
	defer c.mu.Unlock()
	e, ok := c.entries.Get(key)
	if !ok || e.revision != revision {
		c.entries.Remove(key)
		e = &cacheEntry{revision: revision}
		c.entries.Add(key, e)
	}
	return e
}

// settle counts a new entry and makes room for it. One that could not be read is dropped, since the next try may succeed.
func (c *Cache) settle(key cacheKey, e *cacheEntry, bytes int, read bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if current, _ := c.entries.Get(key); current != e {
		return
	}
	if !read {
		c.entries.Remove(key)
		return
	}
	e.bytes, c.bytes = bytes, c.bytes+bytes
	for c.bytes > maxCacheBytes && c.entries.Len() > 1 {
		c.entries.RemoveOldest()
	}
}
