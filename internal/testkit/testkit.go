// Package testkit has the two helpers that the tests of most packages need:
// [Must] and [Refused].
package testkit

import (
	"strings"
	"testing"
)

// Must returns the value of a call that sets a test up, and cannot fail in a sound one.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Refused fails the test unless err gives the reason.
func Refused(t testing.TB, what string, err error, reason string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), reason) {
		t.Errorf("%s: got error %v, want %q", what, err, reason)
	}
}
