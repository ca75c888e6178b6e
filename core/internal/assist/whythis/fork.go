// Package whythis finds out why a match came out as it did: which rules made it,
// where another tree differs from the best one, and why that tree lost.
//
// Explain and Causes answer for a whole text. The editor's view uses the parts,
// which take a session whose forest holds the match.
package whythis

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
)

// maxQuoted is the most characters of the text that a sentence quotes.
const maxQuoted = 60

// Forks returns the nodes of a best tree that can also be made in another way:
// the shortest first, and of those the leftmost and innermost.
func Forks(s *session.Session, tree forest.Tree) []forest.Ref {
	var nodes []forest.Ref
	seen := map[forest.Ref]bool{}
	for _, n := range slices.Backward(tree) {
		if n.Rule != forest.None && s.Forest.HasRivals(n.Ref) && !seen[n.Ref] {
			seen[n.Ref], nodes = true, append(nodes, n.Ref)
		}
	}
	slices.SortStableFunc(nodes, func(a, b forest.Ref) int {
		aFrom, aTo := s.Forest.Span(a)
		bFrom, bTo := s.Forest.Span(b)
		return cmp.Or(cmp.Compare(aTo-aFrom, bTo-bFrom), cmp.Compare(aFrom, bFrom))
	})
	return nodes
}

// Reason names the first of the ranking's keys on which two trees of one node differ.
func Reason(s *session.Session, winner, rival forest.Tree) string {
	winnerCost, winnerFree, winnerSize := score(s, winner)
	rivalCost, rivalFree, rivalSize := score(s, rival)
	switch {
	case winnerCost != rivalCost && confidence(s, rival) == grammar.MinConfidence:
		return "It has the higher confidence, though the other's is too small to show."
	case winnerCost != rivalCost:
		return fmt.Sprintf("It has the higher confidence: %.4g against %.4g.", confidence(s, winner), confidence(s, rival))
	case winnerFree != rivalFree:
		return fmt.Sprintf("The confidences tie, and it leaves fewer tokens to [Text]: %d against %d.", winnerFree, rivalFree)
	case winnerSize != rivalSize:
		return fmt.Sprintf("The confidences tie, and it has fewer nodes: %d against %d.", winnerSize, rivalSize)
	case winner[0].Rule != rival[0].Rule:
		a, b := where(s, winner[0].Rule), where(s, rival[0].Rule)
		if a == b {
			return fmt.Sprintf("Confidence and size tie, and its rule stands first on %s.", a)
		}
		return fmt.Sprintf("Confidence and size tie, and its rule comes first: %s before %s.", a, b)
	}
	ours, theirs := children(winner), children(rival)
	for i := range min(len(ours), len(theirs)) {
		_, to := s.Forest.Span(ours[i])
		_, otherTo := s.Forest.Span(theirs[i])
		how := "is longer"
		switch search := s.Grammar.Settings.Search; {
		case search && !isText(s, ours[i]) && isText(s, theirs[i]):
			how = "is no [Text], which in a search comes last"
		case to == otherTo:
			continue
		case search && isText(s, ours[i]):
			how = "is a [Text] that stops sooner"
		}
		return fmt.Sprintf("Confidence, size and rule tie, and its %s %s: “%s” against “%s”.", childName(i), how, quoted(s, ours[i]), quoted(s, theirs[i]))
	}
	return "All else ties, and it takes the rule's earlier alternative, or the list's earlier entry."
}

func confidence(s *session.Session, tree forest.Tree) float64 { return s.Confidences(tree)[0] }

func quoted(s *session.Session, n forest.Ref) string {
	from, to := s.Forest.Span(n)
	return clip.Shorten(whynot.Between(s, from, to), maxQuoted)
}

func childName(index int) string {
	if ordinals := []string{"first", "second", "third"}; index < len(ordinals) {
		return ordinals[index] + " child"
	}
	return fmt.Sprintf("child %d", index+1)
}

func where(s *session.Session, id int32) string {
	rule := &s.Grammar.Rules[id]
	if rule.Module != s.Grammar.Main {
		return fmt.Sprintf("line %d of %s", rule.Line(), rule.Module.Name)
	}
	return fmt.Sprintf("line %d", rule.Line())
}

func isText(s *session.Session, n forest.Ref) bool { return s.Grammar.Symbols[s.Forest.Symbol(n)].Free }

// score returns a tree's cost, its tokens under [Text], and its nodes that are no leaves.
func score(s *session.Session, tree forest.Tree) (cost int64, free, size int) {
	for _, n := range tree {
		if n.Rule != forest.None {
			cost, size = cost+s.Grammar.Rules[n.Rule].Cost, size+1
		} else if isText(s, n.Ref) {
			for at, to := s.Forest.Span(n.Ref); at < to; at = whynot.Next(s, at) + 1 {
				free++
			}
		}
	}
	return cost, free, size
}

func children(tree forest.Tree) []forest.Ref {
	var refs []forest.Ref
	for _, n := range tree {
		if n.Parent == 0 {
			refs = append(refs, n.Ref)
		}
	}
	return refs
}

// Count returns the number of a node's trees, or "infinite".
func Count(s *session.Session, n forest.Ref) string {
	if count := s.Forest.Count(n); count != nil {
		return count.String()
	}
	return "infinite"
}
