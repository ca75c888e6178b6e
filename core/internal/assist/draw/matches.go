package draw

// Which of a text's matches a view is about.

import (
	"errors"

	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// survey is what there is to know of all of a text's matches.
type survey struct {
	total     int
	cut       bool       // a limit stopped the count
	ambiguous []int      // the matches that have several trees
	failed    int        // the first whose value cannot be computed, or -1
	only      forest.Ref // the match of a whole text, which stays in the forest; else None
}

func (r *request) survey() (survey, error) {
	none := survey{failed: -1, only: forest.None}
	v := none
	err := r.Matches(func(root forest.Ref) error {
		tree := r.BestTree(root)
		if r.Forest.Chose() {
			v.ambiguous = append(v.ambiguous, v.total)
		}
		if v.failed < 0 && r.valueError(tree) != nil && r.Meter.Err() == nil {
			v.failed = v.total
		}
		if !r.Grammar.Settings.Search {
			v.only = root
		}
		v.total++
		return nil
	}, func() { v = none })
	if isLimit(err) && r.Grammar.Settings.Search && v.total > 0 {
		v.cut = true
		return v, r.start(r.text)
	}
	return v, err
}

func isLimit(err error) bool {
	_, limit := errors.AsType[*work.LimitError](err)
	return limit
}

// valueError returns what keeps a best tree from having a value.
func (r *request) valueError(tree forest.Tree) error {
	if len(tree) == 0 {
		return r.Meter.Err()
	}
	if err := r.CheckValues(tree); err != nil {
		return err
	}
	_, err := r.Report(tree, 0)
	return err
}

// wanted returns the match to draw: the one that makes the text fail, or else the
// user's choice. There may be fewer matches now than when the user chose.
func (r *request) wanted(v survey) int {
	switch {
	case v.failed >= 0:
		return v.failed
	case r.Match < 0 || r.Match >= v.total:
		return 0
	}
	return r.Match
}

var errFound = errors.New("found")

// root returns the node of a match, which stays in the forest, or None if there is no such match.
func (r *request) root(v survey, index int) (forest.Ref, error) {
	if index >= v.total || v.only != forest.None {
		return v.only, nil
	}
	root, seen := forest.Ref(forest.None), 0
	err := r.Matches(func(n forest.Ref) error {
		seen++
		if seen <= index {
			return nil
		}
		root = n
		return errFound
	}, func() { seen = 0 })
	if errors.Is(err, errFound) {
		return root, nil
	}
	return forest.None, err
}

// eachUsed calls visit with the best tree of each match. A row that is too hard
// to parse has none, and undo is called: the view is still worth seeing.
func (r *request) eachUsed(visit func(forest.Tree), undo func()) error {
	err := r.Matches(func(root forest.Ref) error {
		visit(r.BestTree(root))
		return nil
	}, undo)
	if isLimit(err) {
		undo()
		return r.start(r.text)
	}
	return err
}
