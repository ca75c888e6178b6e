package edit

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
)

const importer = "@import units\n[S] = [Unit] [n:Integer] [Unti] => n\n[L] = a [L] | [Shop]"

var atUnit = strings.Index(importer, "Unit]")

// watched is the library of the tests, with a function that runs before each look-up and may refuse it.
type watched func(context.Context, core.Reference) error

func (w watched) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	if err := w(ctx, ref); err != nil {
		return core.Resource{}, err
	}
	return options.Resolver.Resolve(ctx, ref)
}

func openWatched(w watched) *Document { return must(Open("", importer, core.Options{Resolver: w})) }

func checkDefinition(t *testing.T, d *Document) {
	t.Helper()
	got, err := d.Definition(t.Context(), atUnit)
	if err != nil || len(got.Locations) != 1 || got.Locations[0].File != "units" {
		t.Errorf("the definition of [Unit]: %+v, %v", got, err)
	}
}

func TestADocumentCompilesOnceAndOnlyIfNeeded(t *testing.T) {
	var lookups atomic.Int32
	d := openWatched(func(context.Context, core.Reference) error {
		lookups.Add(1)
		return nil
	})
	d.Format()
	must(d.Set("mode", "search"))
	must(d.Complete(t.Context(), 1))
	must(d.Hover(t.Context(), 1))
	if n := lookups.Load(); n != 0 {
		t.Errorf("%d look-ups for answers that need no import", n)
	}
	var requests sync.WaitGroup
	for offset := range len(importer) {
		requests.Go(func() {
			must(d.Complete(t.Context(), offset))
			must(d.Definition(t.Context(), offset))
			must(d.Fixes(t.Context()))
		})
	}
	requests.Wait()
	if n := lookups.Load(); n != 4 {
		t.Errorf("%d look-ups for one import and its list, which are read for the names and again for the problems", n)
	}
}

func TestASharedDocumentAnswersLikeANewOne(t *testing.T) {
	shared := open(t, importer)
	var requests sync.WaitGroup
	for offset := range len(importer) {
		requests.Go(func() {
			name := "N" + strings.Repeat("x", offset)
			got := askEverything(t.Context(), shared, offset, name)
			if diff := cmp.Diff(askEverything(t.Context(), open(t, importer), offset, name), got); diff != "" {
				t.Errorf("at %d:\n%s", offset, diff)
			}
		})
	}
	requests.Wait()
}

func TestACancelledRequestHarmsNoOther(t *testing.T) {
	first, cancelFirst := context.WithCancel(t.Context())
	compiling := make(chan struct{})
	d := openWatched(func(ctx context.Context, _ core.Reference) error {
		if ctx == first {
			close(compiling)
			<-ctx.Done()
		}
		return ctx.Err()
	})
	checkCancelled := func(ctx context.Context) {
		if _, err := d.Fixes(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled request: %v", err)
		}
	}
	var requests sync.WaitGroup
	requests.Go(func() { checkCancelled(first) })
	<-compiling
	requests.Go(func() { checkDefinition(t, d) })

	second, cancelSecond := context.WithCancel(t.Context())
	cancelSecond()
	checkCancelled(second) // without waiting for the first

	cancelFirst()
	requests.Wait()
}

func TestAFailureToFetchIsNotKept(t *testing.T) {
	down := errors.New("the library is down")
	var failure error = &core.FetchError{Err: down}
	d := openWatched(func(context.Context, core.Reference) error { return failure })
	if _, err := d.Definition(t.Context(), atUnit); !errors.Is(err, down) {
		t.Errorf("Definition: %v", err)
	}
	if _, err := d.AddExample(t.Context(), "kg"); !errors.Is(err, down) {
		t.Errorf("AddExample: %v", err)
	}
	failure = nil
	checkDefinition(t, d)
}

func TestADocumentKeepsNoContext(t *testing.T) {
	type key struct{}
	d, value := open(t, importer), new([64]byte)
	request := weak.Make(value)
	must(d.Fixes(context.WithValue(t.Context(), key{}, value)))
	runtime.GC()
	if request.Value() != nil {
		t.Error("the request's context is still reachable")
	}
	checkDefinition(t, d)
}
