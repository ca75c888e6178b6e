package entities

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
)

// vagueTypes are parts of the namespaces whose classes say nothing, or say it in codes.
var vagueTypes = []string{"www.w3.org/", "wikidata.org/", "wikidata.dbpedia.org/", "ontologydesignpatterns.org/", "/class/yago/", "umbel.org/"}

// addTriple takes from a triple what it says of an entity's names, address or types.
func (t *Table) addTriple(subject, predicate, object term) {
	// DBpedia names the parts of a page, such as the stations of a career, Page__Part__1.
	if subject.kind != iri || strings.Contains(subject.text, "__") && strings.Contains(subject.text, "dbpedia.org/") {
		return
	}
	switch property := localName(predicate.text); {
	case object.kind == literal:
		language, _, _ := strings.Cut(object.language, "-")
		if language != "" && !strings.EqualFold(language, t.options.Language) && !strings.EqualFold(object.language, t.options.Language) {
			return
		}
		switch property {
		case "label", "prefLabel", "name", "altLabel", "alternateName", "alias":
			t.resource(subject.text).addName(property, strings.TrimSpace(object.text))
		}
	case object.kind != iri:
	case predicate.text == rdfType:
		if !slices.ContainsFunc(vagueTypes, func(part string) bool { return strings.Contains(object.text, part) }) {
			t.addType(t.resource(subject.text), unescape(localName(object.text)))
		}
	case property == "wikiPageUsesTemplate":
		if kind := t.infoboxType(titleOf(object.text)); kind != "" {
			t.addType(t.resource(subject.text), kind)
		}
	case property == "wikiPageRedirects":
		t.resource(subject.text).redirect = unescape(object.text)
	case property == "isPrimaryTopicOf" && t.options.Base == "":
		t.resource(subject.text).url = object.text
	}
}

// addName makes a label the entity's name, and a plain name too for want of one; the others are aliases.
func (p *page) addName(property, name string) {
	isLabel := property == "label" || property == "prefLabel"
	if (isLabel && !p.labelled || property == "name" && p.label == "") && name != "" {
		name, p.label, p.labelled = p.label, name, isLabel
	}
	if name != "" {
		p.aliases = append(p.aliases, name)
	}
}

// resource returns the page of an IRI. That of a DBpedia resource has its Wikipedia article's address.
func (t *Table) resource(iri string) *page {
	p, isNew := t.page(unescape(iri))
	if isNew {
		p.title, p.url = titleOf(iri), iri
		base := t.options.Base
		if site, _, ok := strings.Cut(iri, "dbpedia.org/resource/"); ok {
			_, language, _ := strings.Cut(site, "://")
			base = cmp.Or(base, "https://"+cmp.Or(language, "en.")+"wikipedia.org/wiki/")
		}
		if base != "" {
			p.url = address(base, p.title)
		}
	}
	return p
}

func titleOf(iri string) string {
	_, name, ok := strings.Cut(iri, "/resource/") // a title may hold a slash
	if !ok {
		name = localName(iri)
	}
	return strings.TrimSpace(strings.ReplaceAll(unescape(name), "_", " "))
}

func localName(iri string) string { return iri[strings.LastIndexAny(iri, "/#:")+1:] }

func unescape(iri string) string {
	if plain, err := url.PathUnescape(iri); err == nil {
		return strings.ToValidUTF8(plain, "\ufffd")
	}
	return iri
}
