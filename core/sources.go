package core

import (
	"github.com/espalier-ide/espalier/core/internal/load"
	"github.com/espalier-ide/espalier/core/internal/source/std"
)

type (
	// Resource is a grammar, a list or an entity table.
	Resource = load.Resource

	// Resolver finds the grammars, lists and entity tables that a grammar names.
	Resolver = load.Resolver

	// Reference is a source as a grammar wrote it.
	Reference = load.Reference

	// Dependency is a Reference with the Resource that it led to.
	Dependency = load.Dependency

	// Files is a Resolver for sources that start with ./ or ../. Do not give it to grammars that you do not trust.
	Files = load.Files

	// Cache keeps imports and lists between compilations. It is safe for concurrent use.
	Cache = load.Cache
)

// Text returns a Resource that holds content.
func Text(name, content string) Resource { return load.Text(name, content) }

// File returns the Resource of a file on disk.
func File(path string) (Resource, error) { return load.File(path) }

// Standard returns a standard grammar, such as "std/weight".
func Standard(name string) (Resource, bool) { return load.Standard(name) }

// Standards lists the names of the standard grammars.
func Standards() []string { return std.Names() }

// NewCache returns an empty cache.
func NewCache() *Cache { return load.NewCache() }
