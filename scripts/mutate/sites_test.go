package main

import (
	"go/parser"
	"go/token"
	"slices"
	"testing"
)

// The whole run is too long for every commit, but its lists must not go stale.
func TestTheScopeFitsTheSource(t *testing.T) {
	t.Chdir("../..")
	sites, instrumented, err := instrument()
	if err != nil {
		t.Fatal(err)
	}
	for path, text := range instrumented {
		if _, err := parser.ParseFile(token.NewFileSet(), path, text, 0); err != nil {
			t.Errorf("with its switches: %v", err)
		}
	}
	for name := range equivalents {
		if !slices.ContainsFunc(sites, func(s *site) bool { return s.name == name }) {
			t.Errorf("there is no check %s", name)
		}
	}
}
