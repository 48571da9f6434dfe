// Package layout has only tests. They hold the module to the import rules of
// docs/architecture.md.
package layout
