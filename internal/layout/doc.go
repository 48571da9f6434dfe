// Package layout has only tests. They hold the module to the import rules of
// docs/architecture.md. Start with rules_test.go, which must cover every package.
package layout
