package corpus

import "slices"

// Kind is a kind of mistake.
type Kind string

// The kinds of mistake. The first three are of a whole row.
const (
	NoMatch    Kind = "no_match"    // the row should have values, and does not match
	Failed     Kind = "failed"      // its status is error or limit
	Rejected   Kind = "rejected"    // this very result was called wrong
	Missing    Kind = "missing"     // a field lacks a value or span
	Extra      Kind = "extra"       // it has one too many
	TooLong    Kind = "too_long"    // its span or text holds the expected one, and more
	TooShort   Kind = "too_short"   // it is only a part of the expected one
	WrongValue Kind = "wrong_value" // it is another value, or a span elsewhere
	WrongField Kind = "wrong_field" // the span is captured under another name
)

// Mistake is one way in which a result differs from its label.
type Mistake struct {
	Kind     Kind   `json:"kind"`
	Field    string `json:"field"`           // "" if no one field is at fault
	Other    string `json:"other,omitempty"` // for WrongField, the name that it got
	Expected string `json:"expected"`        // a value, or a span's text; "" for none
	Got      string `json:"got"`             // the same; for Failed, the message
}

// Group is what the mistakes that are counted together have in common.
type Group struct {
	Kind  Kind   `json:"kind"`
	Field string `json:"field,omitempty"`
	Other string `json:"other,omitempty"`
}

// Group returns the mistake's group. The kinds of a whole row have one each.
func (m *Mistake) Group() Group {
	if m.Kind == NoMatch || m.Kind == Failed || m.Kind == Rejected {
		return Group{Kind: m.Kind}
	}
	return Group{m.Kind, m.Field, m.Other}
}

// String names the group for people, as in "Name too long". No two groups have the same name.
func (g Group) String() string {
	switch g.Kind {
	case NoMatch:
		return "no match"
	case Failed:
		return "error or limit"
	case Rejected:
		return "marked wrong"
	case Missing:
		return g.Field + " missing"
	case Extra:
		return g.Field + " not expected"
	case TooLong:
		return g.Field + " too long"
	case TooShort:
		return g.Field + " too short"
	case WrongField:
		return g.Field + " taken for " + g.Other
	}
	return g.Field + " has another value"
}

// Groups yields each group of the row's mistakes once, with the first mistake in it.
func (j *Judgement) Groups(yield func(Group, *Mistake) bool) {
	var few [8]Group
	var many map[Group]bool
	seen := few[:0]
	for i := range j.Mistakes {
		group := j.Mistakes[i].Group()
		switch {
		case slices.Contains(seen, group), many[group]:
			continue
		case len(seen) < len(few):
			seen = append(seen, group)
		case many == nil:
			many = map[Group]bool{group: true}
		default:
			many[group] = true
		}
		if !yield(group, &j.Mistakes[i]) {
			return
		}
	}
}
