package schedule

import (
	"errors"
	"testing"

	"github.com/espalier-ide/espalier/store"
)

// newScheduler has a budget whose sixteenths are 64 MiB.
func newScheduler(cores int) *Scheduler {
	s := New(1 << 30)
	s.processor = newProcessor(cores)
	return s
}

func (s *Scheduler) user(id int64) Account { return s.For(store.Actor{ID: id}) }

func refused(err error, reason Reason) bool {
	r, ok := errors.AsType[*Refusal](err)
	return ok && r.Reason == reason
}

func TestALinksGuestsShareOneAccount(t *testing.T) {
	s := newScheduler(2)
	guest := s.For(store.Actor{Link: &store.Link{ID: 1}})
	if guest != s.For(store.Actor{ID: 7, Link: &store.Link{ID: 1}}) {
		t.Error("a guest who is signed in is charged as a user")
	}
	if guest == s.user(1) || guest == s.For(store.Actor{Link: &store.Link{ID: 2}}) {
		t.Error("a guest is charged to somebody else")
	}
}

func TestConnectionsAreCountedForEachAccount(t *testing.T) {
	s := newScheduler(2)
	for kind, most := range map[Connection]int{HTTP: 256, Socket: 128} {
		var end func()
		for range most {
			var err error
			if end, err = s.user(1).Connect(kind); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := s.user(1).Connect(kind); !refused(err, TooMany) {
			t.Errorf("one more than %d: %v", most, err)
		}
		if _, err := s.user(2).Connect(kind); err != nil {
			t.Errorf("another user's: %v", err)
		}
		end()
		if _, err := s.user(1).Connect(kind); err != nil {
			t.Errorf("after one has ended: %v", err)
		}
	}
}
