package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// entry is a value, as an expression, and its names in lower case.
type entry struct {
	value string
	names []string
}

func (e *entry) add(name string) {
	name = strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(name, "’", "'"))), " ")
	if name != "" && !strings.Contains(name, "(") {
		e.names = append(e.names, name)
	}
}

// tree is an object in one of CLDR's files.
type tree map[string]any

func (t tree) at(keys ...string) tree {
	for _, key := range keys {
		t, _ = t[key].(map[string]any)
	}
	return t
}

// texts returns the values whose keys pass a test, in the order of the keys.
func (t tree) texts(keep func(key string) bool) (texts []string) {
	for _, key := range slices.Sorted(maps.Keys(t)) {
		if text, ok := t[key].(string); ok && keep(key) {
			texts = append(texts, text)
		}
	}
	return texts
}

var sources = map[string]struct {
	module, file string
	entries      func(t tree, wanted []string) ([]entry, error)
}{
	"months":     {"cldr-dates-full", "ca-gregorian.json", calendar("months", "1 2 3 4 5 6 7 8 9 10 11 12")},
	"days":       {"cldr-dates-full", "ca-gregorian.json", calendar("days", "mon tue wed thu fri sat sun")},
	"units":      {"cldr-units-full", "units.json", units},
	"currencies": {"cldr-numbers-full", "currencies.json", currencies},
}

// lookUp returns as many entries in one language as in any other, and in the same order.
func lookUp(data, language, kind string, wanted []string) ([]entry, error) {
	source, ok := sources[kind]
	if !ok {
		return nil, fmt.Errorf("%s is none of %v", kind, slices.Sorted(maps.Keys(sources)))
	}
	text, err := os.ReadFile(filepath.Join(data, source.module, "main", language, source.file))
	if err != nil {
		return nil, err
	}
	var t tree
	if err := json.Unmarshal(text, &t); err != nil {
		return nil, err
	}
	return source.entries(t.at("main", language), wanted)
}

// calendar gives an abbreviation both with and without its full stop.
func calendar(field, keys string) func(tree, []string) ([]entry, error) {
	return func(t tree, widths []string) (entries []entry, err error) {
		t = t.at("dates", "calendars", "gregorian", field)
		for i, key := range strings.Fields(keys) {
			e := entry{value: strconv.Itoa(i + 1)}
			for _, width := range widths {
				for _, context := range []string{"format", "stand-alone"} {
					name, ok := t.at(context, width)[key].(string)
					if !ok {
						return nil, fmt.Errorf("%s have no width %s", field, width)
					}
					e.add(strings.TrimSuffix(name, "."))
					e.add(name)
				}
			}
			entries = append(entries, e)
		}
		return entries, nil
	}
}

// units gives the long names in every number and case.
func units(t tree, wanted []string) (entries []entry, err error) {
	for _, request := range wanted {
		unit, value, _ := strings.Cut(request, "=")
		e := entry{value: value}
		for _, pattern := range t.at("units", "long", unit).texts(func(key string) bool { return strings.Contains(key, "-count-") }) {
			if name, ok := strings.CutPrefix(pattern, "{0}"); ok {
				e.add(name)
			}
		}
		if len(e.names) == 0 || value == "" {
			return nil, fmt.Errorf("%s is no unit with an = and a value", request)
		}
		entries = append(entries, e)
	}
	return entries, nil
}

// currencies gives only the names of several words, since one word alone, such as real or peso, has other meanings.
func currencies(t tree, codes []string) (entries []entry, err error) {
	for _, code := range codes {
		names := t.at("numbers", "currencies", code).texts(func(key string) bool { return strings.HasPrefix(key, "displayName") })
		if len(names) == 0 {
			return nil, fmt.Errorf("%s is no currency", code)
		}
		e := entry{value: strconv.Quote(code)}
		for _, name := range names {
			if strings.ContainsAny(name, " -") {
				e.add(name)
			}
		}
		entries = append(entries, e)
	}
	return entries, nil
}
