// Package released has only tests, which hold today's code to what release
// 0962286 exported.
//
// api_test.go uses every released name with its released type, so it stops
// compiling if a name, field or method is removed or changed, or if an interface
// gains a method. A type may move behind an alias, and anything may be added.
// Never regenerate the file to get past an error: users' programs break with it.
//
// What the release stored is opened by the scripts in cmd/tmix/testdata/released,
// and its verdicts are pinned in internal/vector.
package released
