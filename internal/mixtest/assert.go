package mixtest

import (
	"errors"
	"strings"
	"testing"
)

// Check ends the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WantError checks that err has the text and, unless that is nil, is the target.
func WantError(t testing.TB, err, target error, text string) {
	t.Helper()
	if err == nil || target != nil && !errors.Is(err, target) || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want %v with %q", err, target, text)
	}
}

// Err drops a call's result, and keeps its error.
func Err[T any](_ T, err error) error { return err }
