// Package vector holds the format still. It has only tests: start with
// vector_test.go, and see docs/spec/vectors.md.
//
// Each folder of testdata is one archive and what must come of it. A released
// vector must never be regenerated, only joined by new ones: if a change breaks
// it, the change also breaks every mixnet that is running or archived.
//
// The files plain_*_test.go are a second implementation, which shows that
// docs/spec is enough to write one. It follows those pages, and must import
// nothing from crypto or protocols. It checks every proof and signature of an
// honest run, but is no auditor: it knows no policy or limits, and blames nobody.
package vector
