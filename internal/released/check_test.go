package released

import (
	"reflect"
	"testing"
)

// is compiles only if its argument can be assigned to a T.
func is[T any](T) {}

// zero has no address, so only the methods of a value can be called on it.
func zero[T any]() (value T) { return value }

func same[T comparable](t *testing.T, got, released T) {
	t.Helper()
	if got != released {
		t.Errorf("got %v, but the release had %v", got, released)
	}
}

// tag returns what names a field in JSON or CBOR.
func tag[T any](name string) reflect.StructTag {
	field, _ := reflect.TypeFor[T]().FieldByName(name)
	return field.Tag
}
