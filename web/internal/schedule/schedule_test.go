package schedule

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core"
)

func TestWorkThatDoesNotFitRunsAgainWithItsOwnLimits(t *testing.T) {
	lanes := New()
	var steps, heavy []int64
	lanes.Run(t.Context(), 1, "text", core.ParseOptions{Limits: core.Limits{MaxSteps: quickSteps + 1}}, func(opts core.ParseOptions) bool {
		steps, heavy = append(steps, opts.MaxSteps), append(heavy, lanes.Heavy())
		return false
	})
	if len(steps) != 2 || steps[0] != quickSteps || steps[1] != quickSteps+1 || heavy[0] != 0 || heavy[1] != 1 || lanes.Heavy() != 0 {
		t.Errorf("ran with the steps %v, while %v were heavy", steps, heavy)
	}
}

func TestPlacesAreFewAndOneForEachUser(t *testing.T) {
	lanes := New()
	waits := func(user int64) bool {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		defer cancel()
		_, err := lanes.Enter(ctx, user)
		return errors.Is(err, context.DeadlineExceeded)
	}
	leave, _ := lanes.Enter(t.Context(), 0)
	if !waits(0) {
		t.Error("one user has two places")
	}
	for user := range cap(lanes.places) - 1 {
		if _, err := lanes.Enter(t.Context(), int64(user+1)); err != nil {
			t.Fatal(err)
		}
	}
	if !waits(-1) {
		t.Error("there is a place too many")
	}
	leave()
	if _, err := lanes.Enter(t.Context(), -1); err != nil { // who gave up before, and kept no turn
		t.Error(err)
	}
}
