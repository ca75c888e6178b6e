package entities

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"
)

const rdfType = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"

// turtle reads Turtle, and so N-Triples, and N-Quads too. What lies in a blank
// node or a collection names no entity, so it is skipped.
type turtle struct {
	scanner
	prefixes map[string]string
	base     *url.URL
}

// readTriples reports each triple of a file. Errors name the line.
func readTriples(r *bufio.Reader, add func(subject, predicate, object term)) error {
	t := &turtle{scanner: scanner{r: r, line: 1}, prefixes: map[string]string{}}
	for {
		first, err := t.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = t.statement(first, add)
		}
		if errors.Is(err, io.EOF) {
			err = errors.New("the file ends in the middle of a statement")
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", t.line, err)
		}
	}
}

func (t *turtle) statement(first term, add func(subject, predicate, object term)) error {
	if keyword := strings.ToLower(strings.TrimPrefix(first.text, "@")); first.kind == word && (keyword == "prefix" || keyword == "base") {
		return t.directive(keyword == "prefix", first.text[0] == '@')
	}
	subject, err := t.resolve(first)
	if err != nil {
		return err
	}
	if subject.kind == literal {
		return unexpected(first, "a subject")
	}
	for {
		verb, err := t.next()
		switch {
		case err != nil || verb.is("."):
			return err
		case verb.is(";"):
			continue
		case verb.kind == word && verb.text == "a":
			verb = term{kind: iri, text: rdfType}
		}
		predicate, err := t.resolve(verb)
		if err != nil {
			return err
		}
		if predicate.kind != iri {
			return unexpected(verb, "a predicate")
		}
		if done, err := t.objects(func(object term) { add(subject, predicate, object) }); done || err != nil {
			return err
		}
	}
}

// objects reads a list of objects and the mark after it, and reports whether that ends the statement.
func (t *turtle) objects(add func(term)) (done bool, err error) {
	for {
		object, err := t.next()
		if err == nil {
			object, err = t.resolve(object)
		}
		if err != nil {
			return false, err
		}
		add(object)
		line := t.line
		after, err := t.next()
		if err == nil && after.is("^^") {
			if _, err = t.next(); err == nil {
				after, err = t.next()
			}
		}
		if err == nil && (after.kind == iri || after.kind == word && strings.HasPrefix(after.text, "_:")) && t.line == line { // the graph of a quad
			after, err = t.next()
		}
		if err != nil || after.is(".") || after.is(";") {
			return after.is("."), err
		}
		if !after.is(",") {
			t.line = line
			return false, unexpected(after, `".", ";" or ","`)
		}
	}
}

func (t *turtle) directive(isPrefix, endsInPoint bool) error {
	var name term
	var err error
	if isPrefix {
		if name, err = t.next(); err != nil {
			return err
		}
		if name.kind != word || !strings.HasSuffix(name.text, ":") {
			return unexpected(name, "a prefix and its colon")
		}
	}
	target, err := t.next()
	if err != nil {
		return err
	}
	if target.kind != iri {
		return unexpected(target, "an <address>")
	}
	if isPrefix {
		t.prefixes[name.text] = t.absolute(target.text)
	} else if t.base, err = url.Parse(t.absolute(target.text)); err != nil {
		return err
	}
	if !endsInPoint {
		return nil
	}
	end, err := t.next()
	if err == nil && !end.is(".") {
		return unexpected(end, `"."`)
	}
	return err
}

// resolve turns a token into an absolute IRI, a literal or a blank node.
func (t *turtle) resolve(token term) (term, error) {
	switch colon := strings.IndexByte(token.text, ':'); {
	case token.kind == iri:
		token.text = t.absolute(token.text)
		return token, nil
	case token.kind == literal:
		return token, nil
	case token.is("["), token.is("("):
		return term{kind: blank}, t.skipBrackets()
	case token.kind == mark:
	case strings.HasPrefix(token.text, "_:"):
		return term{kind: blank}, nil
	case colon >= 0:
		namespace, ok := t.prefixes[token.text[:colon+1]]
		if !ok {
			return token, fmt.Errorf("the prefix %.40q is not declared", token.text[:colon+1])
		}
		return term{kind: iri, text: namespace + token.text[colon+1:]}, nil
	case token.text == "true", token.text == "false", strings.Trim(token.text, "0123456789+-.eE") == "":
		return term{kind: literal, text: token.text}, nil
	}
	return token, unexpected(token, "an <address>, a prefixed:name or a literal of Turtle or N-Triples")
}

func (t *turtle) skipBrackets() error {
	for depth := 1; depth > 0; {
		token, err := t.next()
		switch {
		case err != nil:
			return err
		case token.is("["), token.is("("):
			depth++
		case token.is("]"), token.is(")"):
			depth--
		}
	}
	return nil
}

func (t *turtle) absolute(reference string) string {
	if t.base == nil || strings.Contains(reference, "://") {
		return reference
	}
	if u, err := t.base.Parse(reference); err == nil {
		return u.String() + reference[len(strings.TrimSuffix(reference, "#")):] // String drops an empty fragment
	}
	return reference
}

func unexpected(found term, wanted string) error {
	return fmt.Errorf("found %.40q where %s should be", found.text, wanted)
}
