package schedule

import (
	"context"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

// lane has a number of places, which it gives out first come, first served.
type lane struct {
	places *semaphore.Weighted
	turns  *sync.Map    // payer → *semaphore.Weighted of 1; nil if an account may have any number of places
	load   atomic.Int64 // the work that has a place, or waits for one
}

func newLane(places int) *lane { return &lane{places: semaphore.NewWeighted(int64(places))} }

// oneEach gives each account one place at most, so that a user with a
// pathological grammar waits mostly behind themselves.
func (l *lane) oneEach() *lane {
	l.turns = new(sync.Map)
	return l
}

// enter waits for the payer's turn, if there are turns, and then for a place.
func (l *lane) enter(ctx context.Context, who payer) (leave func(), err error) {
	l.load.Add(1)
	endTurn, err := l.awaitTurn(ctx, who)
	if err != nil {
		l.load.Add(-1)
		return nil, err
	}
	if err := l.places.Acquire(ctx, 1); err != nil {
		endTurn()
		l.load.Add(-1)
		return nil, err
	}
	return func() { l.leave(); endTurn() }, nil
}

func (l *lane) awaitTurn(ctx context.Context, who payer) (end func(), err error) {
	if l.turns == nil {
		return func() {}, nil
	}
	stored, _ := l.turns.LoadOrStore(who, semaphore.NewWeighted(1))
	turn := stored.(*semaphore.Weighted)
	return func() { turn.Release(1) }, turn.Acquire(ctx, 1)
}

// tryEnter takes a place if one is free, in a lane without turns.
func (l *lane) tryEnter() bool {
	free := l.places.TryAcquire(1)
	if free {
		l.load.Add(1)
	}
	return free
}

func (l *lane) leave() {
	l.places.Release(1)
	l.load.Add(-1)
}
